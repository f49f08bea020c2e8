// The scripts know no command. At each Tab they hand the line to Pawl, so a saved copy outlives an upgrade.
import type { Command } from 'commander';
import { suggest } from './suggest.ts';

/** The first word of such a call. The second is the line, up to the cursor. */
export const COMPLETE = '__complete';

// Bash takes "=" for the start of a word, and "-o default" has it complete files when nothing is suggested.
const BASH = `_pawl() {
  local kind word
  COMPREPLY=()
  {
    read -r kind _
    while read -r word _; do COMPREPLY+=("$word"); done
  } < <(pawl ${COMPLETE} "\${COMP_LINE:0:COMP_POINT}" 2>/dev/null)
  if [[ $kind != files ]]; then
    compopt +o default 2>/dev/null
  elif ((\${#COMPREPLY[@]})); then
    compopt -o filenames 2>/dev/null
    while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$2")
  fi
  return 0
}
complete -o default -F _pawl pawl`;

const ZSH = `#compdef pawl
_pawl() {
  local kind kept word help result=1
  local -a described
  {
    read -r kind kept
    while read -r word help; do described+=("\${word//:/\\\\:}\${help:+:$help}"); done
  } < <(pawl ${COMPLETE} "\${words[1,CURRENT-1]} $QIPREFIX$PREFIX" 2>/dev/null)
  compset -p $#kept
  _describe pawl described && result=0
  [[ $kind == files ]] && _files && result=0
  return result
}
# As a file in fpath, this is the body of _pawl at the first Tab.
if [[ $funcstack[1] == _pawl ]]; then _pawl "$@"; else compdef _pawl pawl; fi`;

export const SCRIPTS = { bash: BASH, zsh: ZSH };

/** What the scripts read: whether files fit and what of the word is kept, then a line for each word and its help. */
export function answerTab(program: Command, line: string): string {
  const { kept, wantsFile, words } = suggest(program, wordsOf(line).slice(1));
  const lines = [[wantsFile ? 'files' : 'words', kept], ...words];
  return lines.map((parts) => parts.join(' ').replace(/\s+/g, ' ').trimEnd()).join('\n');
}

/** A word may hold quotes and escapes, and the last may be unfinished. */
const WORD = /(?:\\.?|"(?:\\.?|[^"\\])*"?|'[^']*'?|[^\s\\"'])+/gs;

/** The last word is empty after a space. Only names of commands and flags are compared, so quotes are just dropped. */
function wordsOf(line: string): string[] {
  const words = `${line}_`.match(WORD) ?? [];
  return words.map((word, index) => (index < words.length - 1 ? word : word.slice(0, -1)).replace(/["'\\]/g, ''));
}
