/** Changes to counts, by key. */
export class Tally<Key extends object> {
  private readonly counts = new Map<string, Key & { devices: number }>();

  add(key: Key, change: number): void {
    const id = Object.values(key).join('\n');
    const count = this.counts.get(id) ?? { ...key, devices: 0 };
    count.devices += change;
    this.counts.set(id, count);
  }

  get changes(): (Key & { devices: number })[] {
    return [...this.counts.values()].filter(({ devices }) => devices !== 0);
  }
}
