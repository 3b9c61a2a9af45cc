/** A worker thread's entry. It loads no heavy library until a stage needs one. */
import { parentPort, workerData } from 'node:worker_threads';
import { Pool } from '../memory/pool.js';
import { runLane } from './lane.js';
import type { LaneOrder, WorkerStart } from './wire.js';

const { settings, pool: handle } = workerData as WorkerStart;
const pool = new Pool(handle, settings);

parentPort!.on('message', (order: LaneOrder) => void runLane(order, pool, settings));
// From here on the pool hears of new segments. The older ones come with each order.
parentPort!.postMessage('ready');
