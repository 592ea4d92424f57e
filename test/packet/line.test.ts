import { expect, it } from 'vitest';
import { Batch } from '../../src/engines/packet/batch.js';
import { PacketLine } from '../../src/engines/packet/packet-line.js';
import { PacketStore } from '../../src/engines/packet/packet-store.js';
import { Flag, Packet } from '../../src/engines/packet/packets.js';
import { stream } from '../../src/kernel/random.js';

const FIELDS = ['arrival', 'sentAt', 'hop', 'source', 'size', 'flags', 'slot', 'serial', 'sequence', 'from'];
const contentOf = (packet) => [
  ...FIELDS.map((field) => packet[field]),
  packet.sackEdges.slice(0, packet.sackEdgeCount),
];

const random = stream(1, 'line');
const below = (limit) => Math.floor(random() * limit);

function randomPacket(from, arrival = random()) {
  const ack = random() < 0.5;
  const packet = Object.assign(new Packet(0), {
    arrival,
    sentAt: random(),
    size: ack ? 40 + 8 * below(4) : 41 + below(65_495),
    flags: (below(512) & ~Flag.Ack) | (ack ? Flag.Ack : 0),
    slot: below(2 ** 28),
    serial: below(2 ** 31),
    // An hour at 10 Gb/s passes 2^31 segments.
    sequence: below(2 ** below(50)),
  });
  for (let edge = 0; edge < 6; edge++) packet.sackEdges[edge] = below(2 ** 30) - 2 ** 29;
  packet.launch(below(2 ** 24), below(2 ** 30));
  return Object.assign(packet, { from });
}

function unpacked(store, record) {
  const packet = new Packet(0);
  store.unpack(record, packet);
  return contentOf(packet);
}

it('gives back each packet whole and in order, from lines that share a growing store', () => {
  const store = new PacketStore();
  const lines = [0, 1, 2].map((id) => ({ line: new PacketLine(id, store), inside: [] }));
  const [expected, found, records] = [[], [], []];
  for (let step = 0; step < 20_000; step++) {
    const { line, inside } = lines[below(3)];
    // The first line is often empty, and the others grow.
    if (inside.length > 0 && random() < (line.id === 0 ? 0.6 : 0.42)) {
      expect(line.nextTime).toBe(inside[0].arrival);
      expected.push(contentOf(inside.shift()));
      records.push(line.shift());
    } else {
      inside.push(randomPacket(line.id));
      line.push(inside.at(-1));
    }
    if (step % 200 < 199) continue;
    found.push(...records.splice(0).map((record) => unpacked(store, record)));
    store.recycle();
  }
  expect(found).toEqual(expected);
  const { line, inside } = lines[1];
  const visited = [];
  line.forEach((...fields) => {
    visited.push(fields);
  });
  expect(visited).toEqual(inside.map(({ source, flags, size }) => [source, flags, size]));
  expect(line.count).toBeGreaterThan(500);
  while (line.count > 0) line.shift();
  expect(line.nextTime).toBe(Infinity);
});

it('takes no more memory for packets that have come and gone', () => {
  const store = new PacketStore();
  const line = new PacketLine(0, store);
  const { length } = store.doubles;
  for (let step = 0; step < 10_000; step++) {
    line.push(randomPacket(0));
    if (step % 60 === 59) while (line.count > (step % 120 === 59 ? 0 : 30)) line.shift();
    store.recycle();
  }
  expect(store.doubles.length).toBe(length);
});

it('copies a packet with a new arrival and step', () => {
  const store = new PacketStore();
  const [from, to] = [store.begin(7), store.begin(7)];
  for (let step = 0; step < 200; step++) {
    const packet = randomPacket(7);
    if (packet.flags & Flag.Extended) continue;
    store.write(from, packet);
    Object.assign(packet, { arrival: random(), hop: below(2 ** 30) });
    store.copy(from, to, packet, packet.hop);
    expect(unpacked(store, to)).toEqual(contentOf(packet));
  }
});

it.each([1, 2, 3, 5, 8])('merges the packets of %i wires by arrival, and equals by wire', (wires) => {
  const store = new PacketStore();
  const batch = new Batch(store);
  for (let round = 0; round < 20; round++) {
    const packets = [];
    for (let id = 0; id < wires; id++) {
      const line = new PacketLine(id, store);
      for (let time = below(10); time < 10; time += below(4)) {
        packets.push(randomPacket(id, time));
        line.push(packets.at(-1));
      }
      while (line.count > 0) batch.add(line.shift());
    }
    batch.sort();
    for (const packet of packets.toSorted((a, b) => a.arrival - b.arrival)) {
      expect(batch.nextTime).toBe(packet.arrival);
      expect(unpacked(store, batch.take())).toEqual(contentOf(packet));
    }
    expect(batch.nextTime).toBe(Infinity);
  }
});
