import { Accelerator, extent, f32, i32, sampler, tileStatic, u8, unorm, vec4 } from "ampflow";
import { expect, test } from "vitest";
import { describeWebGpu } from "../ir-harness.ts";

/** The WGSL of the one kernel that `launch` records. */
async function shaderOf(launch) {
  const accelerator = await Accelerator.create("webgpu");
  const queue = accelerator.defaultView;
  const listings = [];
  queue.events.subscribe((event) => event.type === "program" && listings.push(event.listing.text));
  await launch(queue);
  await accelerator.dispose();
  expect(listings).toHaveLength(1);
  return `\n${listings[0]}`;
}

describeWebGpu("generated shaders", () => {
  test("an element-wise kernel", async () => {
    const shader = await shaderOf((queue) => {
      const [x, y] = [queue.array(f32, [1000]), queue.array(f32, [1000])];
      return queue.parallelForEach(y.extent, { x, y, scale: 2.5 }, ([i], { x, y, scale }) => {
        y[i] += scale * x[i];
      });
    });
    expect(shader).toMatchInlineSnapshot(`
      "
      struct Arguments {
        firstGroup: vec3u,
        zero: u32,
        extent0: i32,
        scale: f32,
      }

      @group(0) @binding(0) var<uniform> args: Arguments;
      @group(0) @binding(1) var<storage, read> x: array<f32>;
      @group(0) @binding(2) var<storage, read_write> y: array<f32>;

      @compute @workgroup_size(256, 1, 1)
      fn main(@builtin(global_invocation_id) thread: vec3u) {
        let index0 = i32(thread.x);
        if u32(index0) >= u32(args.extent0) { return; }
        let scale = args.scale;

        y[index0] = y[index0] + scale * x[index0];
      }
      "
    `);
  });

  test("a labelled break, and a store of bytes", async () => {
    const shader = await shaderOf((queue) => {
      const [grid, found] = [queue.array(i32, [8, 8]), queue.array(u8, [4])];
      return queue.parallelForEach(found.extent, { grid, found }, ([target], { grid, found }) => {
        let row = 255;
        search: for (let y = 0; y < grid.extent[0]; y++) {
          for (let x = 0; x < grid.extent[1]; x++) {
            if (grid[y][x] !== target) continue;
            row = y;
            break search;
          }
        }
        found[target] = row;
      });
    });
    expect(shader).toMatchInlineSnapshot(`
      "
      struct Arguments {
        firstGroup: vec3u,
        zero: u32,
        extent0: i32,
        grid_extent0: i32,
        grid_extent1: i32,
        grid_stride0: i32,
      }

      @group(0) @binding(0) var<uniform> args: Arguments;
      @group(0) @binding(1) var<storage, read> grid: array<i32>;
      @group(0) @binding(2) var<storage, read_write> found: array<atomic<u32>>;

      @compute @workgroup_size(256, 1, 1)
      fn main(@builtin(global_invocation_id) thread: vec3u) {
        let index0 = i32(thread.x);
        if u32(index0) >= u32(args.extent0) { return; }
        let grid_extent0 = args.grid_extent0;
        let grid_extent1 = args.grid_extent1;
        let grid_stride0 = args.grid_stride0;

        var row = 255;
        var leave_search = false;
        for (var y = 0; y < grid_extent0; y++) {
          for (var x = 0; x < grid_extent1; x++) {
            if grid[y * grid_stride0 + x] == index0 {
              row = y;
              leave_search = true;
              break;
            }
          }
          if leave_search { break; }
        }
        write_found_8(index0, row);
      }

      fn write_found_8(_at: i32, _value: i32) {
        let at = u32(_at);
        let _shift = (at & 3u) * 8u;
        let _mask = 255u << _shift;
        let _ones = (u32(_value) << _shift) & _mask;
        atomicAnd(&found[at >> 2u], _ones | ~_mask);
        atomicOr(&found[at >> 2u], _ones);
      }
      "
    `);
  });

  test("a tile with a barrier and a float atomic", async () => {
    const shader = await shaderOf((queue) => {
      const captures = { data: queue.array(f32, [100]), total: queue.array(f32, [1]), shared: tileStatic(f32, [2]) };
      return queue.parallelForEach(
        extent(100).tile(2),
        captures,
        ({ global, local, barrier }, { data, total, shared }, amp) => {
          shared[local[0]] = data[global[0]];
          barrier.wait();
          if (local[0] === 0) amp.atomicAdd(total, 0, shared[0] * shared[1]);
        },
      );
    });
    expect(shader).toMatchInlineSnapshot(`
      "
      struct Arguments {
        firstGroup: vec3u,
        zero: u32,
        extent0: i32,
      }

      @group(0) @binding(0) var<uniform> args: Arguments;
      @group(0) @binding(1) var<storage, read> data: array<f32>;
      @group(0) @binding(2) var<storage, read_write> total: array<atomic<u32>>;
      var<workgroup> shared_: array<f32, 2>;

      @compute @workgroup_size(2)
      fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
        let tile0 = i32(group.x);
        let local0 = i32(lane);
        let index0 = tile0 * 2 + local0;

        shared_[local0] = data[index0];
        workgroupBarrier();
        if local0 == 0 {
          _ = atomic_add_total(0, shared_[0] * shared_[1]);
        }
      }

      fn atomic_add_total(_at: i32, _value: f32) -> f32 {
        var _seen = atomicLoad(&total[_at]);
        loop {
          let _outcome = atomicCompareExchangeWeak(&total[_at], _seen, bitcast<u32>(bitcast<f32>(_seen) + _value));
          if _outcome.exchanged { return bitcast<f32>(_seen); }
          _seen = _outcome.old_value;
        }
      }
      "
    `);
  });

  test("a sampled texture", async () => {
    const shader = await shaderOf((queue) => {
      const photo = queue.texture(vec4(unorm), [4, 4], { bitsPerScalar: 8 }).asReadonly();
      const captures = { photo, smooth: sampler(), red: queue.array(f32, [8]) };
      return queue.parallelForEach([8], captures, ([i], { photo, smooth, red }) => {
        red[i] = photo.sample(smooth, [0.5, i / 8]).r;
      });
    });
    expect(shader).toMatchInlineSnapshot(`
      "
      struct Arguments {
        firstGroup: vec3u,
        zero: u32,
        extent0: i32,
      }

      @group(0) @binding(0) var<uniform> args: Arguments;
      @group(0) @binding(1) var<storage, read_write> red: array<f32>;
      @group(0) @binding(2) var photo: texture_2d<f32>;
      @group(0) @binding(3) var linear_clamp: sampler;

      @compute @workgroup_size(256, 1, 1)
      fn main(@builtin(global_invocation_id) thread: vec3u) {
        let index0 = i32(thread.x);
        if u32(index0) >= u32(args.extent0) { return; }

        let coordinate = f32(index0) * 0.125;
        let texel = textureSampleLevel(photo, linear_clamp, vec2f(coordinate, 0.5), 0.0);
        let texel_2 = texel.x;
        let texel_3 = texel.y;
        let texel_4 = texel.z;
        let texel_5 = texel.w;
        red[index0] = texel_2;
      }
      "
    `);
  });
});
