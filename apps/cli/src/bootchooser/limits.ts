/** barebox keeps each counter in 32 bits. */
export const MAX_COUNTER = 2 ** 32 - 1;

/** With `retry`, one boot may spend and list every attempt of a target. */
export const MAX_ATTEMPTS = 65_535;
