import type { Engine } from '../engines/engine.js';
import { ALONE } from '../kernel/communicator.js';
import { gridTime } from '../kernel/grid.js';
import type { Scenario } from '../scenario/types.js';
import { Assembly, type ThreadRole } from './assembly.js';
import { findCaveats } from './caveats.js';
import { Explainer } from './explain/explainer.js';
import { flowResults, groupResult, linkResults, Span, WHOLE_GROUP } from './figures.js';
import { MemoryWatch } from './memory.js';
import type { SimulationOptions } from './options.js';
import type { Progress, RunResult, Sample } from './result.js';
import { Sampler } from './sampler.js';
import { SLICE_SECONDS, Slices } from './slices.js';
import { Depth, Snapshot } from './snapshot.js';
import { warnOfUnfinished } from './unfinished.js';

/** One run, as one thread sees it. How it is stepped never changes its result. */
export class Timeline {
  /** Gets every sample. */
  onSample: ((sample: Sample) => void) | undefined;
  /** Set it before the run if `onSample` may be set during it: a sample needs the counters as of the one before. */
  mayBeWatched = false;
  private readonly assembly: Assembly;
  private readonly engines: readonly Engine[];
  private readonly sampler: Sampler;
  private readonly setup: number;
  private wall = 0;
  private readonly slices: Slices;
  private readonly memory: MemoryWatch;
  /** The seconds of work since memory was last checked, and what made the run stop for it. */
  private unwatched = 0;
  private excess: string | undefined;
  private begun = false;
  private nextStage = 1;
  private samples = 0;
  private nextSample: number;
  private readonly atWarmup: Snapshot;
  private readonly atSample: Snapshot;
  private readonly latest: Snapshot;
  private final: RunResult | undefined;

  constructor(
    private readonly scenario: Scenario,
    options: SimulationOptions,
    division?: ThreadRole,
  ) {
    const start = performance.now();
    this.assembly = new Assembly(scenario, options, division);
    const { portTable, groups, engines, communicator } = this.assembly;
    this.engines = [...engines.values()];
    this.sampler = new Sampler(scenario, groups, options);
    for (const [port, waits] of this.sampler.linkDelays) this.assembly.packetEngine?.recordWaits(port, waits);
    [this.atWarmup, this.atSample, this.latest] = [0, 1, 2].map(
      () =>
        new Snapshot(
          portTable,
          groups.map(({ counters }) => counters),
        ),
    );
    this.nextSample = Math.min(gridTime(1, scenario.sample), scenario.duration);
    this.slices = new Slices(portTable);
    this.memory = new MemoryWatch(portTable.network, this.engines, communicator);
    // No thread's clock starts while another is still setting up.
    communicator.max(new Float64Array(1));
    division?.supplier?.awaitReady();
    this.setup = (performance.now() - start) / 1000;
  }

  get now(): number {
    return this.assembly.scheduler.now;
  }

  get done(): boolean {
    return this.final !== undefined || this.excess !== undefined || this.now >= this.scenario.duration;
  }

  get progress(): Progress {
    return { time: this.now, duration: this.scenario.duration, wall: this.wall };
  }

  /** This thread's packet-hops, or else its epoch flows. */
  get ownWork(): number {
    return this.assembly.packetEngine?.hops ?? this.assembly.epochEngine?.flowCount ?? 0;
  }

  advanceTo(time: number): void {
    do this.runSlice(time, false);
    while (!this.done && this.now < time);
  }

  /** Runs for a moment of real time. Gives whether any thread wishes to stop. */
  advanceSlice(wishesToStop = false): boolean {
    for (let wall = 0; ; ) {
      const agreed = this.runSlice(Infinity, wishesToStop);
      wall += agreed[0];
      if (agreed[1] > 0 || this.done || !this.slices.areCapped || wall >= SLICE_SECONDS / 2) return agreed[1] > 0;
    }
  }

  /** Ends the run where it is. */
  finish(): RunResult {
    this.runUntil(this.now);
    this.final ??= this.collect();
    return this.final;
  }

  /** Gives the slowest thread's seconds of work, and 1 if any thread wishes to stop. */
  private runSlice(latest: number, wishesToStop: boolean): Float64Array {
    const before = this.wall;
    const end = this.slices.endOfNext(this.now);
    this.runUntil(Math.min(end, latest));
    const agreed = Float64Array.of(this.wall - before, Number(wishesToStop));
    this.assembly.communicator.max(agreed);
    if (end <= latest || agreed[0] > SLICE_SECONDS) this.slices.learn(agreed[0]);
    this.unwatched += agreed[0];
    if (this.unwatched >= SLICE_SECONDS / 2 && !this.done) {
      this.unwatched = 0;
      this.excess = this.memory.excess();
    }
    return agreed;
  }

  private runUntil(time: number): void {
    const { scheduler, packetEngine } = this.assembly;
    const start = performance.now();
    if (!this.begun) this.pause(0);
    this.begun = true;
    while (!this.done && this.now < time) {
      const next = Math.min(time, this.nextPause());
      if (packetEngine) packetEngine.runUntil(next);
      else scheduler.runUntil(next);
      this.pause(next);
    }
    this.wall += (performance.now() - start) / 1000;
  }

  private nextPause(): number {
    const { warmup } = this.scenario;
    let next = Math.min(this.nextSample, this.assembly.portTable.network.stages[this.nextStage]?.time ?? Infinity);
    if (this.now < warmup) next = Math.min(next, warmup);
    for (let i = 0; i < this.engines.length; i++) next = Math.min(next, this.engines[i].nextTick);
    return next;
  }

  /** Does what is due at `now`, ahead of the packets and timers of that instant. */
  private pause(now: number): void {
    const {
      engines,
      scenario,
      assembly: { portTable },
    } = this;
    if (portTable.network.stages[this.nextStage]?.time === now) {
      portTable.enter(portTable.network.stages[this.nextStage++]);
      for (const engine of engines) engine.reconfigure(now);
    }
    for (let i = 0; i < engines.length; i++) {
      if (engines[i].nextTick > now) continue;
      portTable.read(engines[i].watched, now);
      engines[i].tick(now);
    }
    if (now === scenario.warmup && now > 0) {
      this.atWarmup.copy(this.snapshot());
      for (const { totals } of portTable.ports) totals.peak = totals.queue;
    }
    if (now === this.nextSample) this.sample();
  }

  private snapshot(depth = Depth.Exact): Snapshot {
    const { latest, now, engines } = this;
    const stale = latest.time < now;
    if (!stale && depth <= latest.depth) return latest;
    if (stale) for (const engine of engines) engine.settle?.(now);
    if (depth > Depth.Ports) for (const engine of engines) engine.count?.(now);
    latest.take(now, this.assembly, depth);
    return latest;
  }

  private sample(): void {
    const isWanted = this.sampler.isWanted || this.onSample !== undefined;
    const depth = isWanted || this.mayBeWatched ? Depth.Groups : Depth.Ports;
    const span = new Span(this.atSample, this.snapshot(this.now < this.scenario.duration ? depth : Depth.Exact));
    const sample = isWanted ? this.sampler.record(span) : undefined;
    if (this.now > this.scenario.warmup)
      this.sampler.notePeaks(span.start.time < this.atWarmup.time ? new Span(this.atWarmup, span.end) : span);
    this.atSample.copy(span.end);
    this.nextSample = Math.min(gridTime(++this.samples + 1, this.scenario.sample), this.scenario.duration);
    if (sample) this.onSample?.(sample);
  }

  private collect(): RunResult {
    const { scenario, sampler, now } = this;
    const { portTable, groups, engines, scheduler, packetEngine, communicator, warnings } = this.assembly;
    const early = now <= scenario.warmup;
    const span = new Span(
      early
        ? new Snapshot(
            portTable,
            groups.map(({ counters }) => counters),
          )
        : this.atWarmup,
      this.snapshot(),
    );
    const histograms = groups.flatMap(({ counters }) => [counters.delays, counters.completions]);
    if (scenario.replica) histograms.push(...groups.map(({ counters }) => counters.normalised));
    for (const histogram of [...histograms, ...sampler.linkDelays.values()]) histogram.gather(communicator);
    const reports = [...engines].map(([name, engine]) => ({ name, ...engine.report() }));
    const work = Float64Array.of(
      reports.reduce((sum, { events }) => sum + events, scheduler.events),
      packetEngine?.hops ?? 0,
    );
    communicator.sum(work);
    const links = linkResults(span, scenario, sampler.peaks);
    const explainer = new Explainer(portTable, groups, span, (group) =>
      this.assembly.isDivided(group) ? communicator : ALONE,
    );
    const traffic = Object.fromEntries(
      groups.map(({ demand, counters }) => [
        demand.group.name,
        { ...groupResult(span, demand, counters), ...explainer.explain(demand, WHOLE_GROUP) },
      ]),
    );
    const partial = now < scenario.duration;
    if (partial)
      warnings.add(
        `stopped at ${Number(now.toPrecision(4))} s of ${scenario.duration} s${early && now > 0 ? ', so the figures include the warmup' : ''}${this.excess ? `: ${this.excess}` : ''}`,
      );
    const [series, distributions] = [sampler.series(), sampler.distributions(span)];
    const phases = reports.find((report) => report.phases)?.phases;
    return {
      version: 1,
      name: scenario.name,
      seed: scenario.seed,
      simulated: now,
      warmup: span.start.time,
      ...(partial && { partial }),
      traffic,
      links,
      ...(scenario.record.flows && {
        flows: groups.flatMap(({ demand, counters }) =>
          flowResults(span, demand, counters).map((flow, row) => ({ ...flow, ...explainer.explain(demand, row) })),
        ),
      }),
      warnings: [
        ...warnings,
        ...findCaveats(portTable, links),
        ...(partial ? [] : warnOfUnfinished(traffic, span.length)),
      ],
      diagnostics: Object.fromEntries(
        reports.flatMap(({ name, diagnostics }) => (diagnostics ? [[name, diagnostics]] : [])),
      ),
      ...(series && { series }),
      ...(distributions && { distributions }),
      cost: { wall: this.wall, setup: this.setup, events: work[0], packetHops: work[1], ...(phases && { phases }) },
    };
  }
}
