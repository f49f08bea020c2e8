// The server writes the way up from the view that was loaded, so it is read before the address can change.
const wayUp = document.querySelector<HTMLMetaElement>('meta[name=pawl-root]')?.content ?? '/';

/** The path under which a proxy serves Pawl, such as `/pawl`. It is empty at the root of a host. */
export const ROOT = new URL(wayUp, location.href).pathname.slice(0, -1);
