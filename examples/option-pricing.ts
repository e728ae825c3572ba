// Prices a European call by Monte Carlo. The paths are generated inside the sum, so none is ever stored.

import { amp } from "ampflow";
import { flow } from "ampflow/ops";

const PATHS = 4_000_000;
const option = { spot: 100, strike: 105, rate: 0.05, volatility: 0.2, years: 1 };
const { spot, strike, rate, volatility, years } = option;

const drift = (rate - volatility ** 2 / 2) * years;
const spread = volatility * Math.sqrt(years);
const discount = Math.exp(-rate * years);

const payoffs = flow
  .generate([PATHS], { seed: 42 }, ([path], { seed }, amp) => amp.randomNormal(seed, path))
  .map({ spot, drift, spread }, (shock, { spot, drift, spread }) => spot * Math.exp(drift + spread * shock))
  .map({ strike, discount }, (price, { strike, discount }) => discount * Math.max(price - strike, 0));

const [price, meanSquare, exercised] = await Promise.all([
  payoffs.mean(),
  payoffs.map((payoff) => payoff ** 2).mean(),
  payoffs.count((payoff) => payoff > 0),
]);

const standardError = Math.sqrt((meanSquare - price ** 2) / PATHS);
const d2 = (Math.log(spot / strike) + drift) / spread;
const exact = spot * amp.precise.phi(d2 + spread) - strike * discount * amp.precise.phi(d2);

console.log(
  `Monte Carlo    ${price.toFixed(4)} ± ${standardError.toFixed(4)} over ${PATHS.toLocaleString("en")} paths`,
);
console.log(`Black-Scholes  ${exact.toFixed(4)}`);
console.log(`Exercised on   ${((100 * exercised) / PATHS).toFixed(1)}% of paths`);
