import { printable } from '@pawl/text';
import type { SentEvent } from './message.ts';
import { sentenceOf } from './sentences.ts';

/** Slack refuses a longer section, and that would hold up every later event. */
const MAX_SECTION_LENGTH = 3000;

/**
 * The sentence has users' text in it, so it goes in a `plain_text` block, where Slack finds no mention, link or markup.
 * `text` is what a notification shows, and the flags beside it keep that plain too.
 */
export function slackMessage(event: SentEvent, consoleUrl: string | undefined): object {
  const text = shortened(escaped(printable(sentenceOf(event))));
  const blocks: object[] = [{ type: 'section', text: { type: 'plain_text', text, emoji: false } }];
  if (consoleUrl && 'rollout_id' in event.data) {
    const link = `<${escaped(consoleUrl)}/rollouts/${event.data.rollout_id}|Open it in the console>`;
    blocks.push({ type: 'context', elements: [{ type: 'mrkdwn', text: link, verbatim: true }] });
  }
  return { text, blocks, mrkdwn: false, parse: 'none', link_names: false, unfurl_links: false, unfurl_media: false };
}

function escaped(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

function shortened(text: string): string {
  if (text.length <= MAX_SECTION_LENGTH) return text;
  return `${text
    .slice(0, MAX_SECTION_LENGTH - 1)
    .replace(/&\w*$/, '')
    .toWellFormed()}…`;
}
