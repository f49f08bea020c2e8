/** Aborts when the process is asked to stop. A second signal changes nothing, since npm repeats Ctrl-C. */
export function stopRequest(): AbortSignal {
  const request = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => request.abort());

  // To its user, "npm start" is the server. If that is killed, nothing should live on with the ports.
  if (process.env.npm_package_name === 'pawl' && process.env.npm_lifecycle_event === 'start') {
    const parent = process.ppid;
    setInterval(() => {
      if (process.ppid !== parent) request.abort();
    }, 200).unref();
  }
  return request.signal;
}
