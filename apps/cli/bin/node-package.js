const platform = `${process.platform}-${process.arch}`;

/** The optional package that holds Node 24 for this platform. */
export const NODE_PACKAGE = platform === 'darwin-arm64' ? `node-bin-${platform}` : `node-${platform}`;
