// Flights by state of departure. Each thread gets the small table, so the large one needs no join.
import { type Broadcast, createSession, portable } from 'sortframe';
import { z } from 'zod';

const data = new URL('../../node_modules/vega-datasets/data/', import.meta.url);
const Airport = z.object({ iata: z.string(), state: z.string() });
const Route = z.object({ origin: z.string(), count: z.int() });

function byState(
  { origin, count }: z.infer<typeof Route>,
  states: Broadcast<Map<string, string>>,
): [string, number] {
  return [states.value.get(origin) ?? 'unknown', count];
}

await using session = createSession();

const airports = await session.read
  .csv(new URL('airports.csv', data), { schema: Airport })
  .collect();
const states = session.broadcast(new Map(airports.map(({ iata, state }) => [iata, state])));

const flights = session.read
  .csv(new URL('flights-airport.csv', data), { schema: Route })
  .rdd.map(portable(byState, states))
  .sumByKey()
  .sortBy(([, count]) => count, { ascending: false });

for (const [state, count] of await flights.take(5)) console.log(state, count);
