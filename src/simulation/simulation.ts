import { Observable, Subject } from 'rxjs';
import { InputError } from '../kernel/input-error.js';
import type { Scenario } from '../scenario/types.js';
import type { SimulationOptions } from './options.js';
import type { Progress, RunResult, Sample } from './result.js';
import { Timeline } from './timeline.js';

/** A run that you step yourself. Neither stepping nor watching changes its result. */
export class Simulation {
  /** Every sample from now on. It completes when the run ends. */
  readonly samples$: Observable<Sample>;
  /** The state after every step. */
  readonly progress$: Observable<Progress>;
  private readonly samples = new Subject<Sample>();
  private readonly progress = new Subject<Progress>();
  private readonly timeline: Timeline;

  constructor(scenario: Scenario, options: SimulationOptions = {}) {
    this.timeline = new Timeline(scenario, options);
    this.timeline.mayBeWatched = true;
    this.progress$ = this.progress.asObservable();
    this.samples$ = new Observable((subscriber) => {
      this.timeline.onSample = (sample) => this.samples.next(sample);
      return this.samples.subscribe(subscriber);
    });
  }

  /** Simulated seconds so far. */
  get now(): number {
    return this.timeline.now;
  }

  get done(): boolean {
    return this.timeline.done;
  }

  /** Runs for so many simulated seconds, or without them for a moment of real time. */
  step(seconds?: number): void {
    if (seconds === undefined) this.timeline.advanceSlice();
    else if (seconds >= 0) this.timeline.advanceTo(this.now + seconds);
    else throw new InputError(`step: expected seconds that are not negative, got ${seconds}`);
    this.progress.next(this.timeline.progress);
    if (this.done) this.stop();
  }

  /** Ends the run where it is, and gives its result, which is marked `partial` if that is before the end. */
  stop(): RunResult {
    const result = this.timeline.finish();
    this.samples.complete();
    this.progress.complete();
    return result;
  }

  /** Runs to the end, and gives the result. */
  finish(): RunResult {
    while (!this.done) this.step();
    return this.stop();
  }
}

export type RunEvent =
  | { readonly type: 'sample'; readonly sample: Sample }
  | { readonly type: 'progress'; readonly progress: Progress }
  | { readonly type: 'result'; readonly result: RunResult };

/** Each subscription starts a run, which lets other work in between its steps. Unsubscribing stops it. */
export function observe(scenario: Scenario, options: SimulationOptions = {}): Observable<RunEvent> {
  return new Observable((subscriber) => {
    const simulation = new Simulation(scenario, options);
    simulation.samples$.subscribe((sample) => subscriber.next({ type: 'sample', sample }));
    simulation.progress$.subscribe((progress) => subscriber.next({ type: 'progress', progress }));
    const step = (): void => {
      try {
        if (!simulation.done) simulation.step();
        if (!simulation.done) pending = setTimeout(step);
        else subscriber.next({ type: 'result', result: simulation.stop() });
        if (simulation.done) subscriber.complete();
      } catch (error) {
        subscriber.error(error);
      }
    };
    let pending = setTimeout(step);
    return () => {
      clearTimeout(pending);
      simulation.stop();
    };
  });
}
