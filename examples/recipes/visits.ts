// Splits each user's clicks into visits, wherever more than 30 minutes pass between two.
import { $, createSession } from 'sortframe';

type Click = { user: string; minute: number; page: string };
const GAP_MINUTES = 30;

function* visitsOf(user: string, clicks: Iterable<Click>) {
  let visit: { user: string; start: number; end: number; pages: number } | undefined;
  for (const { minute } of clicks) {
    if (visit && minute - visit.end > GAP_MINUTES) {
      yield visit;
      visit = undefined;
    }
    visit ??= { user, start: minute, end: minute, pages: 0 };
    visit.end = minute;
    visit.pages++;
  }
  if (visit) yield visit;
}

await using session = createSession();

const clicks = session.createDataset<Click>([
  { user: 'bo', minute: 95, page: 'help' },
  { user: 'al', minute: 71, page: 'cart' },
  { user: 'al', minute: 10, page: 'home' },
  { user: 'bo', minute: 5, page: 'home' },
  { user: 'al', minute: 40, page: 'shoes' },
  { user: 'al', minute: 80, page: 'pay' },
]);

const visits = clicks.groupBySorted($('user'))($('minute')).flatMapSortedGroups(visitsOf);

await visits.orderBy('user', 'start').show();
