// The JSON that devices are sent. Its names and shapes are hawkBit's.
import type { Action } from '@pawl/rules';
import type { ImageFacts } from '../store/image-digests.ts';
import type { Caller } from './gate.ts';

const STATUS: Record<Action['state'], string> = {
  offered: 'RUNNING',
  downloading: 'DOWNLOAD',
  installing: 'RUNNING',
  canceling: 'CANCELING',
  canceled: 'CANCELED',
  succeeded: 'FINISHED',
  failed: 'ERROR',
};

/** Paths under the device's own, by the names of their links. */
export type Paths = Record<string, string | false | undefined>;

export class Documents {
  private readonly config: object;

  constructor(
    private readonly updaterUrl: string,
    pollSeconds: number,
  ) {
    this.config = { polling: { sleep: new Date(pollSeconds * 1000).toISOString().slice(11, 19) } };
  }

  base(caller: Caller, paths: Paths): object {
    return { config: this.config, _links: this.links(caller, paths) };
  }

  /** `history` is how many of the device's last messages it has asked to see. */
  action(
    caller: Caller,
    action: Action,
    image: ImageFacts,
    as: 'deployment' | 'confirmation',
    history: number,
  ): object {
    const { hardware, slot, version } = action.firmware;
    const chunk = {
      // Zephyr's client takes no other part than bApp.
      part: image.extension === 'bin' ? 'bApp' : 'os',
      name: `${hardware}-${slot}`,
      version,
      artifacts: [this.artifact(caller, action, image)],
    };
    const messages = action.lines.toReversed().slice(0, history < 0 ? undefined : history);
    return {
      id: String(action.id),
      [as]: { download: 'forced', update: 'forced', chunks: [chunk] },
      actionHistory: history === 0 ? undefined : { status: STATUS[action.state], messages },
    };
  }

  artifact(caller: Caller, action: Action, image: ImageFacts): object {
    const { version_seq, content_md5: md5, content_sha256: sha256, content_size: size } = action.firmware;
    const filename = filenameOf(action, image);
    const path = `softwaremodules/${version_seq}/artifacts/${filename}`;
    const sum = `${path}.MD5SUM`;
    // Each client looks for only some of these.
    const paths = { download: path, md5sum: sum, 'download-http': path, 'md5sum-http': sum };
    return { filename, hashes: { sha1: image.sha1, md5, sha256 }, size, _links: this.links(caller, paths) };
  }

  cancellation({ id }: Action): object {
    return { id: String(id), cancelAction: { stopId: String(id) } };
  }

  confirmationBase(caller: Caller, active: boolean, waiting: Action | undefined): object {
    const change = active ? 'deactivateAutoConfirm' : 'activateAutoConfirm';
    const paths = {
      [change]: `confirmationBase/${change}`,
      confirmationBase: waiting && `confirmationBase/${waiting.id}`,
    };
    return { autoConfirm: { active }, _links: this.links(caller, paths) };
  }

  private links({ tenant, deviceid }: Caller, paths: Paths): object {
    // Zephyr's client polls "default", and then looks for "DEFAULT" in a link.
    const spelt = tenant.toLowerCase() === 'default' ? 'DEFAULT' : tenant;
    const root = `${this.updaterUrl}/${spelt}/controller/v1/${encodeURIComponent(deviceid).replaceAll('%3A', ':')}`;
    const links: Record<string, { href: string }> = {};
    for (const [name, path] of Object.entries(paths)) if (path) links[name] = { href: `${root}/${path}` };
    return links;
  }
}

/** Short, and free of the version, which may hold what a URL or a file system can't. */
export function filenameOf({ firmware }: Action, { extension }: ImageFacts): string {
  return `${firmware.slot}.${extension}`;
}
