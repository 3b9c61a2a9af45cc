/** All joins hold some rows of one side and stream the other past them. They differ in how many. */
import { outputOf, type PhysicalJoin } from '../../planner/physical/plan.js';
import { HEAP } from '../columns/allocator.js';
import type { Batch } from '../columns/column.js';
import { BuildSide } from '../join/build-side.js';
import type { Held } from '../join/held.js';
import { Matcher } from '../join/matcher.js';
import { SortedInput, type Stretch } from '../join/sorted-input.js';
import type { Memory } from '../memory/memory.js';
import type { Scratch } from '../memory/scratch.js';
import { Sorter } from '../sort/sorter.js';
import { eachBatch, Pause, type Stream, type Task } from '../stream.js';
import type { Context, Operator } from './operator.js';

export function join(node: PhysicalJoin, inputs: readonly Operator[], context: Context): Operator {
  const [build, probe] = [inputs[node.build], inputs[1 - node.build]];
  const joiner = new Joiner(node, context);
  context.memory.onClose(() => joiner.release());
  /** A broadcast side is the same for every partition, so a thread hashes it once. */
  let shared: Held | undefined;

  return function* (partition) {
    const isBroadcast = node.strategy === 'broadcast';
    try {
      if (node.strategy === 'merge') return yield* joiner.merge(build(partition), probe(partition));
      const held = shared ?? (yield* joiner.hold(build(isBroadcast ? 0 : partition)));
      if (held instanceof Sorter) return yield* joiner.sortAndMerge(held, probe(partition));
      if (isBroadcast) shared = held;
      yield* joiner.match(held, probe(partition));
    } finally {
      if (!shared) joiner.release();
    }
  };
}

class Joiner {
  private readonly matcher: Matcher;
  private readonly memory: Memory;
  private readonly side: BuildSide;
  private readonly work: Scratch;
  private readonly output: Scratch;
  private readonly sorters: Sorter[] = [];

  constructor(node: PhysicalJoin, context: Context) {
    this.matcher = new Matcher(node, context);
    this.memory = context.memory;
    this.side = new BuildSide(
      outputOf(node.inputs[node.build]),
      this.matcher.buildKeys,
      this.memory,
    );
    this.work = this.memory.scratch();
    this.output = this.memory.scratch();
  }

  /** Reads the build side, into a sorter if it turns out too large to hold. */
  *hold(build: Stream): Task<Held | Sorter> {
    const { side, sorters, matcher } = this;
    yield* eachBatch(build, (batch) => {
      if (sorters.length === 0 && side.isFull && matcher.buildKeys.length > 0) {
        sorters.push(new Sorter(matcher.buildKeys, this.memory));
        for (const earlier of side.drain()) sorters[0].add(earlier);
        side.clear();
      }
      (sorters.at(0) ?? side).add(batch);
    });
    return sorters.at(0) ?? side.finish();
  }

  *match(held: Held, probe: Iterable<Batch | Pause>): Stream {
    for (const item of probe) {
      if (item instanceof Pause) yield item;
      else yield* this.matcher.probe(item, held, this.work, this.output);
    }
    yield* this.matcher.leftOver(held, this.work, this.output);
  }

  *sortAndMerge(build: Sorter, probe: Stream): Stream {
    const sorter = new Sorter(this.matcher.probeKeys, this.memory);
    this.sorters.push(sorter);
    yield* eachBatch(probe, (batch) => sorter.add(batch));
    yield* this.merge(build.sorted(), sorter.sorted());
  }

  /** Takes a build batch at a time. Its last key may go on in later ones, so that is joined apart. */
  *merge(buildRows: Stream, probeRows: Stream): Stream {
    const build = new SortedInput(buildRows, this.matcher.buildKeys, this.memory);
    const probe = new SortedInput(probeRows, this.matcher.probeKeys, this.memory);
    try {
      yield* build.start();
      yield* probe.start();
      for (let key = build.lastKey(HEAP); key; key = build.lastKey(HEAP)) {
        yield* this.matchStretch({ key, inclusive: false }, build, probe);
        yield* this.matchStretch({ key, inclusive: true }, build, probe);
      }
      yield* this.matchStretch({ inclusive: true }, build, probe);
    } finally {
      build.close();
      probe.close();
    }
  }

  release(): void {
    for (const sorter of this.sorters.splice(0)) sorter.release();
    this.side.clear();
    this.work.release();
    this.output.release();
  }

  private *matchStretch(stretch: Stretch, build: SortedInput, probe: SortedInput): Stream {
    this.side.clear();
    yield* eachBatch(build.read(stretch), (batch) => this.side.add(batch));
    yield* this.match(this.side.finish(), probe.read(stretch));
  }
}
