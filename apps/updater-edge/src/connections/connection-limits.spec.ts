import { EventEmitter } from 'node:events';
import { Socket } from 'node:net';
import { jest } from '@jest/globals';
import { ConnectionLimits } from './connection-limits.ts';

let server, limits;
beforeEach(() => {
  jest.useFakeTimers();
  server = new EventEmitter();
  limits = new ConnectionLimits(server, 3);
});
afterEach(() => jest.useRealTimers());

function connect() {
  const counters = { bytesWritten: { value: 0, writable: true }, writableLength: { value: 0, writable: true } };
  const socket = Object.defineProperties(new Socket(), counters);
  server.emit('connection', socket);
  return socket;
}

function droppedAfter(seconds, sockets) {
  jest.advanceTimersByTime(seconds * 1000);
  return sockets.map(({ destroyed }) => destroyed);
}

it('drops a silent connection first, then an idle one, and a stalled download last', () => {
  const [silent, idle, stalled] = [connect(), connect(), connect()];
  idle.bytesWritten = stalled.bytesWritten = stalled.writableLength = 100;
  const all = [silent, idle, stalled];
  expect(droppedAfter(19, all)).toEqual([false, false, false]);
  expect(droppedAfter(4, all)).toEqual([true, false, false]);
  expect(droppedAfter(54, all)).toEqual([true, true, false]);
  expect(droppedAfter(530, all)).toEqual([true, true, true]);
  expect(limits.count).toBe(0);
});

it('gives a newcomer the place of the oldest connection that is not being answered', () => {
  const sockets = [connect(), connect(), connect()];
  sockets[0].bytesWritten = 100;
  sockets.push(connect());
  expect([droppedAfter(0, sockets), limits.count]).toEqual([[false, true, false, false], 3]);
});

it('keeps to its limit when all are being answered', () => {
  for (const socket of [connect(), connect(), connect()]) socket.bytesWritten = 100;
  expect([connect().destroyed, limits.count]).toEqual([false, 3]);
});
