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
  const zero = { value: 0, writable: true };
  const counters = { bytesRead: zero, bytesWritten: zero, writableLength: zero };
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

describe("with a load balancer's keep-alive", () => {
  beforeEach(() => {
    server = new EventEmitter();
    limits = new ConnectionLimits(server, 3, 620_000);
  });

  it('keeps idle and unused connections for that long, but not one whose request drags on', () => {
    const [idle, unused, dragging] = [connect(), connect(), connect()];
    idle.bytesRead = idle.bytesWritten = dragging.bytesRead = 100;
    const all = [idle, unused, dragging];
    expect(droppedAfter(619, all)).toEqual([false, false, true]);
    expect(droppedAfter(6, all)).toEqual([true, true, true]);
  });

  it('counts the time for a first request from its first byte', () => {
    const late = connect();
    droppedAfter(500, []);
    late.bytesRead = 1;
    expect(droppedAfter(19, [late])).toEqual([false]);
    late.bytesRead = 2;
    expect(droppedAfter(6, [late])).toEqual([true]);
  });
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
