// Counts the users who reached each step of a funnel, having taken the earlier steps in order.
import { $, createSession } from 'sortframe';
import * as F from 'sortframe/functions';

type Event = { user: string; minute: number; action: string };
const STEPS = ['view', 'cart', 'pay'];

function* stepsReached(_user: string, events: Iterable<Event>) {
  let step = 0;
  for (const { action } of events) {
    if (action !== STEPS[step]) continue;
    yield { step: ++step, action };
    // The rest of the group is skipped, and never becomes objects.
    if (step === STEPS.length) return;
  }
}

await using session = createSession();

const events = session.createDataset<Event>([
  { user: 'al', minute: 9, action: 'pay' },
  { user: 'al', minute: 1, action: 'view' },
  { user: 'al', minute: 4, action: 'cart' },
  { user: 'bo', minute: 2, action: 'view' },
  { user: 'bo', minute: 3, action: 'view' },
  { user: 'bo', minute: 7, action: 'cart' },
  { user: 'cy', minute: 6, action: 'view' },
  { user: 'cy', minute: 5, action: 'cart' },
  { user: 'di', minute: 8, action: 'pay' },
]);

const funnel = events
  .groupBySorted($('user'))($('minute'))
  .flatMapSortedGroups(stepsReached)
  .groupBy('step', 'action')
  .agg(F.count().as('users'));

await funnel.orderBy('step').show();
