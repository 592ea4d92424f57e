import { gridTime } from '../../kernel/grid.js';
import type { Scenario } from '../../scenario/types.js';

/** When an epoch ends. They count from 0, and the last may be short. */
export function epochEnd({ epoch, duration }: Scenario, number: number): number {
  return Math.min(gridTime(number + 1, epoch), duration);
}
