import {
  Accelerator,
  AcceleratorArray,
  AcceleratorView,
  ArrayView,
  arrayView,
  copy,
  f32,
  f64,
  i32,
  struct,
  u8,
  vec3,
} from "ampflow";
import { expect, test } from "vitest";
import { fill } from "../runtime/launches.ts";
import { iota, listenTo } from "../runtime/observe.ts";

const accelerator = await Accelerator.get("reference");
const queue = accelerator.defaultView;
const ten = arrayView(iota(10));
const matrix = arrayView(i32, [4, 6]);

test.each([
  [() => new Accelerator("cpu"), /not made with new\. Use await Accelerator\.get/],
  [() => new AcceleratorView(accelerator), /not made with new\. Use accelerator\.defaultView/],
  [() => new ArrayView(iota(3)), /not made with new\. Use arrayView/],
  [() => new AcceleratorArray(i32, [3]), /not made with new\. .*queue\.array/],
  [() => arrayView([1, 2, 3]), /got \[1, 2, 3\] first\. Float32Array\.from/],
  [() => arrayView(new BigInt64Array(2)), /got a BigInt64Array/],
  [() => arrayView(new DataView(new ArrayBuffer(4))), /got a DataView/],
  [() => arrayView(new Float32Array(0)), /empty/],
  [() => arrayView(f32), /list of whole numbers .* got undefined/],
  [() => arrayView(f32, [2.5]), /got \[2\.5\]/],
  [() => arrayView(f32, [NaN]), /got \[NaN\]/],
  [() => arrayView(f32, [0, 4]), /at least 1, got \(0, 4\)/],
  [() => arrayView(f32, [-2, -2]), /at least 1, got \(-2, -2\)/],
  [() => arrayView(u8, [2 ** 31]), /2147483648 elements, and the limit is 2147483647/],
  [() => arrayView(iota(10), [3, 4]), /\(3, 4\) of i32 needs a typed array of length 12, got one of length 10/],
  [() => arrayView(iota(10), [3, 3]), /length 9, got one of length 10\. Pass a subarray/],
  [() => arrayView(f32, [10], iota(10)), /belong in a Float32Array, got an Int32Array/],
  [() => arrayView(vec3(f32), [3], new Float32Array(3)), /length 9/],
  [() => queue.array(i32, [3], [1, 2, 3]), /belong in an Int32Array, got \[1, 2, 3\]/],
  [() => queue.array(i32, [3], { cpuAccess: "read" }), /no option "cpuAccess"/],
  [() => queue.array(i32, [3], { cpuAccessType: "all" }), /must be one of "none"/],
  [() => ten.section([2], [4]).section([2], [4]), /section of \(4\) at \(2\) .* parent \(4\)/],
  [() => ten.section([10]), /section of \(0\) at \(10\)/],
  [() => ten.section([-1], [2]), /at \(-1\)/],
  [() => ten.section([0.5]), /whole numbers/],
  [() => matrix.section([1], [2]), /rank of its parent \(4, 6\)/],
  [() => matrix.project(4), /from 0 to 3 .* got 4/],
  [() => ten.project(0), /one dimension/],
  [() => ten.viewAs([3, 4]), /\(3, 4\) has 12 elements, and the view \(10\) only 10/],
  [() => matrix.section([0, 0], [2, 2]).viewAs([4]), /gaps between its rows/],
  [() => ten.reinterpretAs(struct({ a: i32, b: i32, c: i32 })), /\(10\) of i32 is 40 bytes.* 12 bytes each/],
  [() => ten.section([1], [2]).reinterpretAs(f64), /starts at byte 4 .* multiple of 8/],
  [() => ten.reinterpretAs("f32"), /expected an element type/],
  [() => ten.write(iota(9)), /length 10, got one of length 9/],
  [() => ten.write(new Float32Array(10)), /got a Float32Array/],
  [() => ten.set([10], 1), /index \(10\) is outside the extent \(10\)/],
  [() => ten.set([0], "1"), /must be a number/],
  [() => ten.synchronizeTo(accelerator), /expected an accelerator view/],
  [
    () => copy(arrayView(i32, [20, 10]), arrayView(i32, [10, 20])),
    /source is \(20, 10\) of i32 and the destination \(10, 20\)/,
  ],
  [() => copy(ten, arrayView(f32, [10])), /of i32 and the destination \(10\) of f32/],
  [() => copy(ten, ten.asReadonly()), /read-only/],
  [() => copy(ten, iota(11)), /length 10/],
  [() => copy(iota(2), iota(2)), /one side must be a view/],
  [() => copy(ten), /got undefined/],
  [() => fill(queue, ten, 1, "label"), /expected an object of options/],
  [() => fill(queue, ten, 1, { label: 3 }), /label must be a string, got 3/],
  [() => fill(queue, ten, 1, { signal: {} }), /signal must be an AbortSignal/],
  [() => accelerator.createView({ queuingMode: "deferred" }), /must be one of "automatic", "immediate"/],
  [() => accelerator.createView({ fuse: false }), /no option "fuse"\. The options are queuingMode, fusion/],
  [() => Accelerator.setDefault("cuda"), /must be one of "webgpu", "cpu", "reference", got "cuda"/],
])("%s throws, and records nothing", (call, message) => {
  const events = listenTo(queue);
  expect(call).toThrow(expect.objectContaining({ code: "INVALID_ARGUMENT", message: expect.stringMatching(message) }));
  expect(events()).toEqual([]);
});

test.each([
  [() => matrix.get([4, 0]), /index \(4, 0\) is outside the extent \(4, 6\)/],
  [() => matrix.get(3), /index \(3\) is outside/],
  [() => Accelerator.get("gpu"), /got "gpu"/],
  [() => Accelerator.create(), /got undefined/],
  [() => Accelerator.create("cpu", { threads: 0 }), /threads must be a whole number of at least 1, got 0/],
  [() => Accelerator.create("cpu", { memoryBudget: NaN }), /got NaN/],
])("%s rejects", async (call, message) => {
  await expect(call()).rejects.toMatchObject({ code: "INVALID_ARGUMENT", message: expect.stringMatching(message) });
});

test.each([
  [() => arrayView(f32, [2 ** 20, 2 ** 20]), /4398046511104 bytes, and the limit of one source is 4294967296/],
  [() => queue.array(f32, [2 ** 50]), /limit of one source/],
  [() => queue.array(f32, [2 ** 29]), /\(maxArrayBytes\) is 1073741824/],
  [() => fill(queue, arrayView(f32, [2 ** 29]), 1), /\(maxArrayBytes\) is 1073741824/],
])("%s is refused at once", (call, message) => {
  expect(call).toThrow(expect.objectContaining({ code: "OUT_OF_MEMORY", message: expect.stringMatching(message) }));
  expect(accelerator.stats).toMatchObject({ launches: 0, bytesAllocated: 0 });
});
