import { labelsIn, type Labels } from '@pawl/protocol';

/** With a serial number among its labels, each device has a set of its own. Past this many, they are read anew. */
const MAX_SETS = 1024;

/** Most of a fleet shares a few sets of labels, so each is read once. */
export class LabelSets {
  private readonly sets = new Map<string, Labels>();

  /** Undefined if there are none. */
  of(userAgent: string): Labels | undefined {
    const first = userAgent.startsWith('+') ? 0 : userAgent.search(/[\t ]\+/);
    if (first < 0) return undefined;
    const end = userAgent.indexOf(' ', userAgent.lastIndexOf('+'));
    const tokens = userAgent.slice(first, end < 0 ? undefined : end);
    const known = this.sets.get(tokens);
    if (known) return known;

    if (this.sets.size >= MAX_SETS) this.sets.clear();
    // A plain object is several times quicker to write as JSON.
    const labels = { ...labelsIn(tokens) };
    if (Object.keys(labels).length === 0) return undefined;
    this.sets.set(tokens, labels);
    return labels;
  }
}
