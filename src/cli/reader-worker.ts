// The thread that compiles one model for reader.ts. Any message from there means "abort".
import { parentPort, workerData } from 'node:worker_threads';
import { compile } from '../api/design.js';
import { toFailure } from './failure.js';
import type { ReaderReply, ReaderTask } from './reader.js';

const { sources, options, policy } = workerData as ReaderTask;
const stop = new AbortController();
parentPort?.once('message', () => stop.abort());

const send = (reply: ReaderReply): void => parentPort?.postMessage(reply);
compile(sources, { ...options, signal: stop.signal }, policy).then(
  (design) => send({ design }),
  (error: unknown) => send({ failure: toFailure(error) }),
);
