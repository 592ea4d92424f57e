import type { ReturnPaths } from '../return-paths.js';
import { NONE } from '../timing-wheel.js';
import type { Train } from '../train.js';
import type { Transit } from '../transit.js';

/** What is due at each queue in the present tick, until its port fetches it. The trains stay in their records. */
export class Inbox {
  /** By queue: its latest entry. */
  private readonly latest: Int32Array;
  /** An entry is a record, and then the place of the queue's entry before it. */
  private readonly entries: number[] = [];
  private length = 0;
  private readonly acks: Int32Array;

  constructor(
    private readonly transit: Transit,
    queueCount: number,
  ) {
    this.latest = new Int32Array(queueCount).fill(NONE);
    this.acks = new Int32Array(queueCount);
  }

  /** Call it once every port has fetched its trains. */
  clear(): void {
    this.length = 0;
    this.transit.recycle();
  }

  addTrain(queue: number, record: number): void {
    const { entries, length } = this;
    entries[length] = record;
    entries[length + 1] = this.latest[queue];
    this.latest[queue] = length;
    this.length += 2;
  }

  /** Takes the whole ACKs that are yet to be offered to each queue. */
  addAcks({ loads }: ReturnPaths): void {
    const { acks } = this;
    for (let queue = 0; queue < acks.length; queue++) {
      acks[queue] = loads[queue];
      loads[queue] -= acks[queue];
    }
  }

  hasTrain(queue: number): boolean {
    return this.latest[queue] !== NONE;
  }

  takeTrain(queue: number, train: Train): void {
    const at = this.latest[queue];
    this.latest[queue] = this.entries[at + 1];
    this.transit.unpack(this.entries[at], train);
  }

  takeAcks(queue: number): number {
    const count = this.acks[queue];
    this.acks[queue] = 0;
    return count;
  }
}
