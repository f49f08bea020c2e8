import { RecentSamples } from './recent-samples.ts';

describe('recent samples', () => {
  const reads = (sample) => () => Promise.resolve(sample);
  const fails = () => Promise.reject(new Error('down'));

  it('are renewed behind a question, and in front of one once they are too old', async () => {
    const samples = new RecentSamples();
    const answers = [];
    for (const seconds of [0, 10, 20, 21, 90]) answers.push(await samples.get('a', reads(seconds), 1000 * seconds));
    expect(answers).toEqual([0, 0, 0, 20, 90]);
    expect(await samples.get('b', reads('other'), 90_000)).toBe('other');
  });

  it('hide a failure for no longer than they are usable', async () => {
    const samples = new RecentSamples();
    await samples.get('a', reads('old'), 0);
    expect(await samples.get('a', fails, 20_000)).toBe('old');
    await expect(samples.get('a', fails, 61_000)).rejects.toThrow('down');
  });
});
