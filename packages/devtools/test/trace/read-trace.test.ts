import { gzipSync } from "node:zlib";
import { InvalidArgumentError } from "ampflow";
import { advise, readTrace, toChromeTrace, toDot } from "ampflow/devtools";
import { expect, test } from "vitest";
import { pipeline, traceOf } from "../programs.ts";

const trace = await traceOf(pipeline, { title: "größe 😀" });
const json = JSON.stringify(trace);
const utf16 = (text) => Buffer.from(text, "utf16le");

function changed(change) {
  const copy = JSON.parse(json);
  change(copy);
  return JSON.stringify(copy);
}

test.each([
  ["text", json],
  ["text with a byte-order mark", `\ufeff${json}`],
  ["an ArrayBuffer", new TextEncoder().encode(json).buffer],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${json}`)],
  ["UTF-16LE with a mark", utf16(`\ufeff${json}`)],
  ["UTF-16BE with a mark", utf16(`\ufeff${json}`).swap16()],
  ["UTF-16LE without one", utf16(json)],
  ["UTF-16BE without one", utf16(json).swap16()],
  ["indented, with CRLF", Buffer.from(`${JSON.stringify(trace, null, 2)}\n`.replaceAll("\n", "\r\n"))],
  ["with fields that a later release added", changed((copy) => Object.assign(copy.commands[0], { later: 1 }))],
])("%s opens the same", (_, file) => {
  expect(readTrace(file)).toStrictEqual(trace);
});

test.each([
  ["an empty file", " \n", /is empty/],
  ["text that is not JSON", "digraph {}", /is not JSON/],
  ["two traces in one file", json + json, /is not JSON/],
  ["a compressed file", gzipSync(json), /not valid UTF-8 text. If it is compressed, unpack it/],
  ["a legacy code page", Buffer.from(json, "latin1"), /not valid UTF-8/],
  ["other JSON", '{ "name": "ampflow", "version": 1 }', /not an ampflow trace.*found an object/],
  ["null", "null", /not an ampflow trace.*found null/],
  ["the export for Perfetto", toChromeTrace(trace), /not an ampflow trace.*Chrome trace events/],
  ["a newer version", changed((copy) => (copy.version = 2)), /version 2, which is newer.*Upgrade ampflow/],
  ["a version in quotes", changed((copy) => (copy.version = "1")), /version should be a whole number.*"1"/],
  ["a missing table", changed((copy) => delete copy.batches), /damaged: batches is missing/],
  [
    "a wrong type",
    changed((copy) => (copy.commands[1].label = 7)),
    /commands\[1\].label should be of type string, but is 7/,
  ],
  [
    "a reversed range",
    changed((copy) => (copy.commands[1].reads[0].ranges = [[8, 4]])),
    /ranges\[0\] should be a range/,
  ],
  ["a repeated id", changed((copy) => copy.commands.push(copy.commands[0])), /two commands have the id \d+/],
  ["an oversized file", new Uint8Array(2 ** 30), /too large.*1 GiB, and the limit is 500 MiB/],
  ["a parsed trace", trace, /takes a file's text or bytes, but got an object/],
])("%s is refused with the cause", (_, file, message) => {
  expect(() => readTrace(file)).toThrow(InvalidArgumentError);
  expect(() => readTrace(file)).toThrow(message);
});

test.each([Buffer.from(json), utf16(`\ufeff${json}`)])("a file is called truncated wherever it is cut (%#)", (file) => {
  for (let length = 4; length < file.length; length += length < 200 ? 1 : 97) {
    expect(() => readTrace(file.subarray(0, length))).toThrow(/is truncated/);
  }
});

test.each(Object.keys(trace).filter((key) => Array.isArray(trace[key])))("a trace without %s can be used", (table) => {
  const partial = readTrace(changed((copy) => (copy[table] = [])));
  expect(
    advise(partial)
      .map(({ title }) => title)
      .join(),
  ).not.toContain("undefined");
  expect(toDot(partial) + toChromeTrace(partial)).not.toMatch(/undefined|NaN/);
});

test.each([advise, toDot, toChromeTrace])("%o notices a missing await", (use) => {
  expect(() => use(Promise.resolve(trace))).toThrow(/got a Promise. Await it first/);
});
