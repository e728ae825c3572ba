import { expect, test } from "vitest";
import { tidySource } from "../../src/inspector/panels/tidy-source.ts";

test.each([
  ["([i], { a }) => {\r\n      a[i] = 1;\r\n    }", "([i], { a }) => {\n  a[i] = 1;\n}"],
  ["([i],{a:a2})=>{a2[i]=a2[i].a2+1}", "([i], {a}) => {\n  a[i] = a[i].a2 + 1;\n}"],
  ["([a], { a: a2 }) => {\n  a2[a] = 1;\n}", "([a], { a: a2 }) => {\n  a2[a] = 1;\n}"],
  ['()=>{const f=__name(x=>x,"f");function g(){}__name(g,"g")}', "() => {\n  const f = x => x;\n  function g() {}\n}"],
  ["fill([i],{a}){a[i]=1}", "fill([i],{a}){a[i]=1}"],
])("%j is shown as %j", (sourceText, shown) => {
  expect(tidySource(sourceText)).toBe(shown);
});
