import { scaleLinear, scaleTime } from 'd3-scale';
import { useLayoutEffect, useRef, useState, type ReactNode, type RefObject } from 'react';
import type { LogEvent } from '../api/resources.ts';
import type { Tone } from '../design/notice.tsx';
import { dataOf } from '../history/events.ts';
import { TIME_UNITS } from '../wording/quantities.ts';
import { moment, useNow } from '../wording/time.tsx';
import './percent-chart.css';

const MARGIN = { top: 24, right: 8, bottom: 22, left: 38 };
const SHORTEST_SPAN_MS = 8000;
const PIXELS_PER_TICK = 150;
const PIXELS_PER_CHARACTER = 7;

interface Step {
  at: number;
  percent: number;
  tone: Tone;
  label: string;
}

/** `events` are one rollout's, oldest first. */
export function PercentChart({ events, isRunning }: { events: LogEvent[]; isRunning: boolean }): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(frame);
  const now = useNow(1000);
  const steps = events.flatMap(stepOf);

  const [first, last] = [steps[0]?.at ?? now, steps.at(-1)?.at ?? now];
  // Once nothing moves, following the clock would only squeeze the steps into a corner.
  const end = Math.max(last + (last - first) / 3, first + SHORTEST_SPAN_MS, isRunning ? now : 0);
  const x = scaleTime([first, end], [MARGIN.left + 6, width - MARGIN.right]);
  // A first step of 1% would vanish on a scale of 100.
  const peak = steps.at(-1)?.percent ?? 0;
  const ceiling = [4, 20].find((limit) => peak > 0 && peak < limit) ?? 100;
  const y = scaleLinear([0, ceiling], [height - MARGIN.bottom, MARGIN.top]);
  const roomForTicks = Math.max(2, width / PIXELS_PER_TICK);
  const roundTimes = x.ticks(roomForTicks).filter((tick) => x(tick) < width - 36);
  // To d3 the count is only a hint: it may give twice as many.
  const stride = Math.ceil(roundTimes.length / Math.ceil(roomForTicks));
  const ticks = roundTimes.filter((_, index) => index % stride === 0);

  return (
    <div className="percent-chart" ref={frame}>
      <svg role="img" aria-label={steps.map(({ label, at }) => `${label} on ${moment(at)}`).join('; ')}>
        {[0, 1, 2, 3, 4]
          .map((quarters) => (quarters * ceiling) / 4)
          .map((percent) => (
            <g key={percent} className="rule" transform={`translate(0 ${y(percent)})`}>
              <line x1={MARGIN.left} x2={width - MARGIN.right} />
              <text x={MARGIN.left - 6} dy="0.32em" textAnchor="end">
                {percent}%
              </text>
            </g>
          ))}
        {ticks.map((tick) => (
          <text key={tick.getTime()} x={x(tick)} y={height - 4} textAnchor="middle">
            {tickLabel(tick, end - first)}
          </text>
        ))}
        {steps.map(({ at, percent, tone, label }, index) => {
          const next = steps[index + 1];
          const [left, right, top] = [x(at), x(next?.at ?? end), y(percent)];
          const fits = right - left > label.length * PIXELS_PER_CHARACTER;
          return (
            <g key={index} className="step" data-tone={tone}>
              <title>{`${label}, ${moment(at)}`}</title>
              <rect x={left} y={top} width={Math.max(right - left, 0)} height={y(0) - top} />
              <path d={`M${left} ${y(steps[index - 1]?.percent ?? 0)}V${top}H${right}`} />
              <circle cx={left} cy={top} r={3.5} />
              {(fits || !next) && (
                <text x={fits ? left + 4 : right} y={top - 9} textAnchor={fits ? 'start' : 'end'}>
                  {label}
                </text>
              )}
            </g>
          );
        })}
      </svg>
    </div>
  );
}

function stepOf(event: LogEvent): Step[] {
  const { percent = 0, evidence } = dataOf(event);
  const step = (tone: Tone, label: string): Step[] => [{ at: Date.parse(event.time), percent, tone, label }];
  switch (event.type) {
    case 'rollout.created':
      return step('neutral', 'Created');
    case 'rollout.expanded':
    case 'rollout.resumed':
    case 'rollout.activated':
      return step('accent', `${percent}%`);
    case 'rollout.paused':
      return evidence ? step('bad', `Stopped at ${percent}%`) : step('warn', `Paused at ${percent}%`);
    default:
      return [];
  }
}

function tickLabel(tick: Date, spanMs: number): string {
  const isMidnight = tick.getHours() + tick.getMinutes() + tick.getSeconds() === 0;
  if (isMidnight) return tick.toLocaleDateString(undefined, { month: 'short', day: 'numeric' });
  return tick.toLocaleTimeString(undefined, { timeStyle: spanMs < 10 * TIME_UNITS.minute ? 'medium' : 'short' });
}

/** The chart is drawn in pixels, so that its text is the same size at any width. */
function useSize(element: RefObject<HTMLElement | null>): { width: number; height: number } {
  const [size, setSize] = useState({ width: 300, height: 220 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => entry && setSize(entry.contentRect));
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, [element]);
  return size;
}
