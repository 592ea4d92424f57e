import { FLOAT_ZERO } from '../../kernel/float.js';
import { Xoroshiro } from '../../kernel/xoroshiro.js';
import type { OpenLoopGroup } from '../../scenario/types.js';
import type { Demand } from '../../topology/demand.js';
import { createProcess } from '../../traffic/create-process.js';
import type { RateProcess } from '../../traffic/rate-process.js';
import type { Feed } from './node.js';
import { Flag, type Packet, type PacketPool } from './packets.js';
import type { Source } from './source.js';

/** Turns an open-loop source's rate into packets. */
export class Emitter implements Feed {
  /** Of the next packet; Infinity if there is none. */
  nextTime = FLOAT_ZERO;
  rank = 0;
  private readonly process: RateProcess;
  private readonly random: Xoroshiro;
  private readonly packetBits: number;
  private readonly poisson: boolean;

  constructor(
    private readonly source: Source,
    private readonly packets: PacketPool,
  ) {
    const demand = source.demand as Demand<OpenLoopGroup>;
    this.process = createProcess(demand, source.row);
    this.random = Xoroshiro.seededBy(demand.stream(source.row, 'spacing'));
    this.packetBits = 8 * (demand.group.packetSize ?? demand.scenario.packetSize);
    this.poisson = demand.group.spacing === 'poisson';
    this.wait(this.packetBits * (this.poisson ? this.random.exponential() : this.random.uniform()));
  }

  take(): Packet {
    const { source } = this;
    const packet = this.packets.take();
    packet.size = this.packetBits >> 3;
    packet.flags = Flag.Data | Flag.Datagram;
    packet.slot = packet.serial = packet.sequence = 0;
    packet.arrival = packet.sentAt = this.nextTime;
    packet.launch(source.id, source.routeThere(0));
    source.offered += packet.size;
    this.wait(this.poisson ? this.packetBits * this.random.exponential() : this.packetBits);
    return packet;
  }

  /** Moves on until the source has offered `bits` more. */
  private wait(bits: number): void {
    const { process } = this;
    let left = bits;
    while (process.rate === 0 || this.nextTime + left / process.rate >= process.nextChange) {
      if (process.nextChange === Infinity) {
        this.nextTime = Infinity;
        return;
      }
      left = Math.max(0, left - process.rate * (process.nextChange - this.nextTime));
      this.nextTime = process.nextChange;
      process.advance();
    }
    this.nextTime += left / process.rate;
  }
}
