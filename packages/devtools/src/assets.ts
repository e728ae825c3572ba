/** A script that `scripts/bundle-assets.js` built. The folder stands beside this module, bundled or not. */
export function assetUrl(name: "inspector.js" | "preload.js"): URL {
  return new URL(`assets/${name}`, import.meta.url);
}
