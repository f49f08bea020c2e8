export { Client, md5, request } from './client.ts';
export { describeWith, HELM, VECTORS } from './components.ts';
export { eventually } from './eventually.ts';
export { PAWL, Program, REPOSITORY, type Env } from './program.ts';
export { READY, Sandbox, type Server } from './sandbox.ts';
export { AGENT, imageOf, RaucBoard } from './rauc/board.ts';
export { bootchooser, uBoot } from './rauc/bootloaders.ts';
export { Signer } from './rauc/bundles.ts';
export { SshKeyPair } from './ssh.ts';
