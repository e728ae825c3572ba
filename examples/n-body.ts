// A collapsing cloud of stars, with structs and vectors. The bodies stay on the accelerator between steps.

import { Accelerator, arrayView, f32, struct, vec3 } from "ampflow";

const COUNT = 512;
const STEPS = 20;
const Body = struct({ position: vec3(f32), velocity: vec3(f32), mass: f32 });
const Energy = struct({ kinetic: f32, potential: f32 });
const physics = { dt: 0.005, softening: 0.01 };

const accelerator = await Accelerator.get();
const queue = accelerator.defaultView;
let bodies = queue.array(Body, [COUNT]);
let next = queue.array(Body, [COUNT]);

queue.parallelForEach(bodies.extent, { bodies }, function scatter([i], { bodies }, amp) {
  const radius = Math.cbrt((i + 0.5) / bodies.length);
  const [turn, tilt] = [i * 2.39996, Math.acos(2 * ((i * 0.7549) % 1) - 1)];
  const direction = amp.vec3(Math.sin(tilt) * Math.cos(turn), Math.sin(tilt) * Math.sin(turn), Math.cos(tilt));
  bodies[i] = {
    position: direction.mul(radius),
    velocity: amp.vec3(-direction.y, direction.x, 0).mul(0.4 * radius),
    mass: 1 / bodies.length,
  };
});

function step(): void {
  queue.parallelForEach(bodies.extent, { bodies, next, physics }, function move([i], { bodies, next, physics }, amp) {
    const { position, velocity, mass } = bodies[i];
    let acceleration = amp.vec3(0, 0, 0);
    for (let j = 0; j < bodies.length; j++) {
      const offset = bodies[j].position.sub(position);
      const inverseDistance = amp.fast.rsqrt(offset.dot(offset) + physics.softening);
      acceleration = acceleration.add(offset.mul(bodies[j].mass * inverseDistance ** 3));
    }
    const newVelocity = velocity.add(acceleration.mul(physics.dt));
    next[i] = { position: position.add(newVelocity.mul(physics.dt)), velocity: newVelocity, mass };
  });
  [bodies, next] = [next, bodies];
}

async function reportEnergy(moment: string): Promise<void> {
  const shares = arrayView(Energy, [COUNT]);
  queue.parallelForEach(shares.extent, { bodies, shares, physics }, function energy([i], { bodies, shares, physics }) {
    const { position, velocity, mass } = bodies[i];
    let potential = 0;
    for (let j = 0; j < i; j++) {
      const offset = bodies[j].position.sub(position);
      potential -= (mass * bodies[j].mass) / Math.sqrt(offset.dot(offset) + physics.softening);
    }
    shares[i] = { kinetic: (mass * velocity.dot(velocity)) / 2, potential };
  });
  const pairs = await shares.read();
  shares.dispose();

  const [kinetic, potential] = [0, 1].map((field) =>
    pairs.reduce((sum, value, i) => (i % 2 === field ? sum + value : sum), 0),
  );
  console.log(`${moment}: kinetic energy ${kinetic.toFixed(3)}, total ${(kinetic + potential).toFixed(3)}`);
}

await reportEnergy("At the start");
for (let count = 0; count < STEPS; count++) step();
await reportEnergy(`After ${STEPS} steps`);
console.log(`${COUNT} bodies on ${accelerator.name}; ${accelerator.stats.bytesUploaded} bytes were uploaded`);
