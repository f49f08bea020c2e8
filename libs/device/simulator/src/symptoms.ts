import type { Illness } from '@pawl/agent-core';

// What a simulated health check prints.

export const SICK_IN_TRIAL: Illness = {
  detail: 'The health check exited with 1.',
  output: [
    'ok    /data is mounted',
    'ok    eth0 has an address',
    'FAIL  sensord.service is not running',
    'sensord: no answer from 0x48 on /dev/i2c-1: Remote I/O error',
  ].join('\n'),
};

export const SICK_LATER: Illness = {
  detail: 'The health check exited with 1.',
  output: [
    'ok    /data is mounted',
    'ok    eth0 has an address',
    'FAIL  sensord.service is not running',
    'kernel: Out of memory: Killed process 412 (sensord)',
  ].join('\n'),
};
