// Splits each user's events into visits, wherever more than 30 seconds pass between two.
import { createSession } from 'sortframe';

type Event = { second: number; page: string };
const GAP_SECONDS = 30;

function* visitsOf(events: Iterable<Event>) {
  let pages: string[] = [];
  let last = Infinity;
  for (const { second, page } of events) {
    if (second - last > GAP_SECONDS) {
      yield pages;
      pages = [];
    }
    pages.push(page);
    last = second;
  }
  yield pages;
}

await using session = createSession();

const visits = session
  .parallelize([
    { user: 'u2', second: 95, page: 'help' },
    { user: 'u1', second: 71, page: 'cart' },
    { user: 'u1', second: 10, page: 'home' },
    { user: 'u2', second: 5, page: 'home' },
    { user: 'u1', second: 40, page: 'shoes' },
    { user: 'u1', second: 80, page: 'pay' },
  ])
  .keyBy((event) => event.user)
  .groupSort({ orderBy: (event) => event.second })
  .mapStreamByKey(visitsOf);

for await (const [user, pages] of visits.sortByKey()) console.log(user, pages.join(' > '));
