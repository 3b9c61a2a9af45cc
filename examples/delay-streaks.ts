// Each airport's longest streak of delayed departures, from three million US flights of 2001.
import { $, createSession, portable } from 'sortframe';
import { z } from 'zod';

const flightsFile = new URL(
  '../node_modules/vega-datasets/data/flights-3m.parquet',
  import.meta.url,
);
const Flight = z.object({ origin: z.string(), date: z.date(), delay: z.int() });
type Flight = z.infer<typeof Flight>;

/** Sees one airport's flights in time order, and holds none of them. */
function* longestStreak(airport: string, flights: Iterable<Flight>, minutesLate: number) {
  let current = { delayed: 0, from: new Date(0), to: new Date(0) };
  let longest = current;
  let total = 0;
  for (const { date, delay } of flights) {
    total++;
    const delayed = delay >= minutesLate ? current.delayed + 1 : 0;
    current = { delayed, from: delayed === 1 ? date : current.from, to: date };
    if (current.delayed > longest.delayed) longest = current;
  }
  if (longest.delayed > 0) yield { airport, flights: total, ...longest };
}

await using session = createSession();

const streaks = session.read
  .parquet(flightsFile, { schema: Flight })
  .groupBySorted($('origin'))($('date'))
  .flatMapSortedGroups(portable(longestStreak, 15));

console.log('Longest streaks of flights delayed by 15 minutes or more:');
await streaks
  .repartition(1)
  .sortWithinPartitions($('delayed').desc(), $('airport'))
  .show({ rows: 300 });
