/* global addEventListener, document, requestAnimationFrame, window */
// Runs in the page, so that the time it takes to drive the browser is not counted.
let inputAt = 0;
let longestTaskMs = 0;

for (const type of ['click', 'input']) addEventListener(type, (event) => (inputAt = event.timeStamp), true);
new PerformanceObserver((tasks) => {
  longestTaskMs = Math.max(longestTaskMs, ...tasks.getEntries().map(({ duration }) => duration));
}).observe({ type: 'longtask' });

function shows(text) {
  const main = document.querySelector('main');
  return main?.textContent.includes(text) && !main.querySelector('[aria-label=Loading], [aria-busy=true]');
}

/** What it cost to show a text, with nothing left loading, since the last input or else the start of the page load. */
window.costToShow = async (text) => {
  const asked = performance.now();
  while (!shows(text)) {
    if (performance.now() - asked > 60_000) throw new Error(`The page never showed "${text}".`);
    await new Promise(requestAnimationFrame);
  }
  const calls = performance.getEntriesByType('resource').filter(({ initiatorType }) => initiatorType === 'fetch');
  return {
    ms: performance.now() - inputAt,
    longestTaskMs,
    largestAnswerBytes: Math.max(...calls.map(({ decodedBodySize }) => decodedBodySize)),
    elements: document.querySelectorAll('*').length,
  };
};
