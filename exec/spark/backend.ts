/** The Spark back end. A session imports only this file and the address, until its first action. */
import type { Backend } from '../embedded/engine.js';
import type { Cluster } from './cluster.js';
import type { Remote } from './remote.js';

export function sparkBackend(remote: Remote, timeZone: string): Backend {
  let cluster: Cluster | undefined;
  return {
    async load() {
      const { Cluster } = await import('./cluster.js');
      const { SparkAction } = await import('./action.js');
      const shared = (cluster ??= new Cluster(remote, timeZone));
      return (job, retained, parse) => new SparkAction(shared, job, retained, parse);
    },
    drop: (relation) => cluster?.drop(relation),
    close: async () => cluster?.close(),
  };
}
