/** Routines that look at the elements next to each one, across the borders of partitions. */
import { sameValue } from '../values/by-value.js';
import type { PassRoutine } from './routine.js';

/** How many elements are needed on either side. Each routine's one argument begins with this. */
type Reach = Readonly<{ before: number; after: number }>;

export type WindowFlags = Reach &
  Readonly<{
    /** At the ends, a window is left out, shorter, or filled with `pad`; or it is in three parts. */
    form: 'whole' | 'shrinking' | 'padded' | 'parts';
    pad?: unknown;
  }>;

export type ShiftFlags = Reach & Readonly<{ donorKeeps: boolean }>;

/** The first and the last elements of a partition. */
type Edges = Readonly<{ head: unknown[]; tail: unknown[] }>;
type Surroundings = Readonly<{ earlier: unknown[]; later: unknown[] }>;

function lastOf(items: unknown[], count: number): unknown[] {
  return items.slice(Math.max(items.length - count, 0));
}

const edges: PassRoutine<Edges>['summarize'] = ({ args }) => {
  const { before, after } = args[0] as Reach;
  const head: unknown[] = [];
  let tail: unknown[] = [];
  return {
    add(element) {
      if (head.length < after) head.push(element);
      if (before > 0 && tail.push(element) > 2 * before) tail = lastOf(tail, before);
    },
    summary: () => ({ head, tail: lastOf(tail, before) }),
  };
};

/** The result for `held[at]`, if it has one. `held` has as many of its neighbours as exist. */
function windowAt(held: unknown[], at: number, flags: WindowFlags): unknown {
  const { before, after, form, pad } = flags;
  const size = before + 1 + after;
  if (form === 'parts') {
    return { prev: held.slice(0, at), elem: held[at], next: held.slice(at + 1) };
  }
  if (held.length === size || form === 'shrinking') return held.slice();
  if (form === 'whole') return undefined;
  const padding = (count: number): unknown[] => new Array(count).fill(pad);
  return [...padding(before - at), ...held, ...padding(after - (held.length - 1 - at))];
}

const window: PassRoutine<Edges, Surroundings> = {
  summarize: edges,
  carry(all, { args }) {
    const { before, after } = args[0] as Reach;
    const [earlier, later]: unknown[][][] = [[[]], [[]]];
    for (const { tail } of all) earlier.push(lastOf(earlier.at(-1)!.concat(tail), before));
    for (const { head } of all.toReversed()) later.push(head.concat(later.at(-1)).slice(0, after));
    return all.map((_, i) => ({ earlier: earlier[i], later: later[all.length - 1 - i] }));
  },
  resume({ earlier, later }, { args }, emit) {
    const flags = args[0] as WindowFlags;
    const held = [...earlier];
    // `held[at]` is the first element of this partition that still waits for its window.
    let [at, waiting] = [held.length, 0];
    const advance = (): unknown => {
      const result = windowAt(held, at, flags);
      if (at === flags.before) held.shift();
      else at++;
      waiting--;
      return result;
    };
    return {
      add(element) {
        waiting++;
        const result = held.push(element) - at > flags.after ? advance() : undefined;
        if (result) emit(result);
      },
      *finish() {
        for (let next = 0; waiting > 0;) {
          while (next < later.length && held.length - at <= flags.after) held.push(later[next++]);
          const result = advance();
          if (result) yield result;
        }
      },
    };
  },
};

const shift: PassRoutine<Edges, unknown[]> = {
  summarize: edges,
  carry: (all) => all.map((_, i) => all.at(i + 1)?.head ?? []),
  resume(received, { args, partition }, emit) {
    const { after, donorKeeps } = args[0] as ShiftFlags;
    let given = donorKeeps || partition === 0 ? 0 : after;
    return { add: (element) => (given-- > 0 ? undefined : emit(element)), finish: () => received };
  },
};

type Run = [value: unknown, count: number];
/** A partition's first run, and its last if that is another. */
type OuterRuns = Run[];
/** A run belongs to the partition where it starts, which learns how much of it lies further on. */
type Overlap = { continues: boolean; extra: number };

const runs: PassRoutine<OuterRuns, Overlap> = {
  summarize() {
    const outer: OuterRuns = [];
    return {
      add(element) {
        const last = outer.at(-1);
        if (last && sameValue(last[0], element)) last[1]++;
        else outer[Math.min(outer.length, 1)] = [element, 1];
      },
      summary: () => outer,
    };
  },
  carry(all) {
    let open: { value: unknown; owner: Overlap } | undefined;
    return all.map((outer) => {
      const overlap = { continues: false, extra: 0 };
      if (outer.length === 0) return overlap;
      const [[value, count]] = outer;
      if (open && sameValue(open.value, value)) {
        overlap.continues = true;
        open.owner.extra += count;
      }
      if (!overlap.continues || outer.length > 1)
        open = { value: outer.at(-1)![0], owner: overlap };
      return overlap;
    });
  },
  resume({ continues, extra }, _, emit) {
    let [run, isOurs]: [Run | undefined, boolean] = [undefined, !continues];
    return {
      add(element) {
        if (run && sameValue(run[0], element)) return void run[1]++;
        if (run && isOurs) emit(run);
        isOurs ||= run !== undefined;
        run = [element, 1];
      },
      finish: () => (run && isOurs ? [[run[0], run[1] + extra]] : []),
    };
  },
};

export const neighbourPasses = { window, shift, runs };
