import type { BenchReport } from './bench.js';
import type { ProfileEntry } from './profile.js';
import type { Soak } from './soak.js';
import type { Spread } from './statistics.js';
import type { Stop } from './stops.js';

const SMALLEST_SHOWN_PERCENT = 0.05;
const STOP_TITLES: Partial<Record<Stop['fault'], string>> = {
  silence: 'silence (to the start of the ramp)',
  exception: 'exception (thrown in the next tick)',
};

type Cell = string | number | null | undefined;

function table(rows: Cell[][]): string {
  const texts = rows.map((row) => row.map((cell) => String(cell ?? '-')));
  const width = (column: number): number => Math.max(...texts.map((row) => row[column]?.length ?? 0));
  return texts
    .map((row) =>
      row
        .map((text, column) => text.padEnd(width(column)))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

function spread(times: Spread | null | undefined): Cell {
  return times && [times.median, times.p999, times.worst].map((ms) => ms.toFixed(2)).join(' / ');
}

function mainTable({ cpu, rate, latencyMs, baseline, bundleBytes }: BenchReport): string {
  const rows: Cell[][] = [
    ['Highest rate, Hz', rate?.highestHz, baseline?.highestHz],
    [
      `  as a share of the wire's limit${rate?.wireLimitHz ? ` (${rate.wireLimitHz} Hz)` : ''}`,
      rate?.shareOfWire,
      baseline?.shareOfWire,
    ],
    ['CPU, %', cpu?.cpuPercent, baseline?.cpuPercent],
    ['  inside ticks', cpu?.tickCpuPercent],
    ['Missed ticks', cpu && `${cpu.missedTicks} of ${cpu.ticks} in ${cpu.seconds} s`],
    ['Tick time, ms (median / 99.9 % / worst)', spread(cpu?.tickMs), spread(baseline?.cycleMs)],
    ['Period jitter, ms', spread(cpu?.jitterMs)],
    ['Host line to wire, ms', spread(latencyMs), spread(baseline?.latencyMs)],
    [
      'Motion frames, encoder reads a second',
      cpu?.perSecond && `${cpu.perSecond.motionFrames}, ${cpu.perSecond.encoderReads}`,
    ],
    ['Bundle, bytes', bundleBytes, baseline?.bundleBytes],
    ['Free variables', cpu && `${cpu.freeVariables} of ${cpu.totalVariables}`, baseline?.freeVariables],
    ['Garbage collections', cpu?.collections, baseline?.collections],
  ];
  const measured = rows.filter(([, ...cells]) => cells.some((cell) => cell !== undefined && cell !== null));
  return table([['', 'Firmware', 'Plain baseline'], ...measured].map((row) => row.slice(0, baseline ? 3 : 2)));
}

function stopTable(stops: Stop[]): string {
  const rows = stops.map(({ fault, quiet, flooded, limits }) => [
    STOP_TITLES[fault] ?? fault,
    quiet.stopLineMs,
    flooded.stopLineMs,
    limits.stopLineMs,
    quiet.zeroMs ?? 'never',
    flooded.zeroMs ?? (flooded.stoppedEarly ? null : 'never'),
    limits.zeroMs,
    [
      limits.floodedMs && `flooded limit ${limits.floodedMs}`,
      flooded.stoppedEarly && `the flood stopped ${flooded.stoppedEarly} trials first`,
    ]
      .filter(Boolean)
      .join('; '),
  ]);
  return table([['Worst stop time, ms', 'Stop line', 'flooded', 'limit', 'Zero', 'flooded', 'limit'], ...rows]);
}

function profileTable(profile: ProfileEntry[]): string {
  const sum = (entries: ProfileEntry[], name: string): Cell[] => [
    entries.reduce((total, entry) => total + entry.cpuPercent, 0).toFixed(2),
    entries.reduce((total, entry) => total + entry.msPerTick, 0).toFixed(3),
    name,
  ];
  const isShown = (entry: ProfileEntry): boolean => entry.program || entry.cpuPercent >= SMALLEST_SHOWN_PERCENT;
  const rest = profile.filter((entry) => !isShown(entry));
  const program = profile.filter((entry) => entry.program);
  return table([
    ['CPU %', 'ms a tick', 'Function (own time)', ''],
    ...profile.filter(isShown).map((entry) => [...sum([entry], entry.name), entry.place ?? '']),
    ...(rest.length ? [sum(rest, `${rest.length} others`)] : []),
    ...(program.length ? [sum(program, 'Your program in all')] : []),
  ]);
}

function soakTable(soak: Soak): string {
  const free = soak.freeVariables;
  return table([
    ['Soak, minutes', soak.minutes],
    ['Faults, damaged bytes, junk lines', `${soak.faultsInjected}, ${soak.damagedBytes}, ${soak.junkLines}`],
    ['Faults from noise alone', soak.unaskedFaults.join(', ') || 0],
    ['Missed ticks', soak.missedTicks],
    ['Free variables (first / least / last)', `${free[0]} / ${Math.min(...free)} / ${free.at(-1)}`],
    ['Garbage collections while armed', soak.collectionsWhileArmed],
  ]);
}

export function formatReport(report: BenchReport): string {
  const { mode, loopHz, notes, cpu, stops, soak } = report;
  const parts = [
    [`Emulated Raspberry Pi Pico at 125 MHz, ${mode} mode at ${loopHz} Hz. A real board is slower.`, ...notes].join(
      '\n',
    ),
    mainTable(report),
    stops && stopTable(stops),
    soak && soakTable(soak),
    cpu?.profile && profileTable(cpu.profile),
  ];
  return parts.filter(Boolean).join('\n\n');
}

function lateStops({ fault, quiet, flooded, limits }: Stop): string[] {
  return (['stopLineMs', 'zeroMs'] as const).flatMap((key) => {
    const limitMs = limits[key] ?? Infinity;
    const late = (what: string, tookMs: number | null, mostMs: number): string[] => {
      if ((tookMs ?? Infinity) <= mostMs) return [];
      return [tookMs === null ? `${what} never came.` : `${what} took ${tookMs} ms; the limit is ${mostMs}.`];
    };
    const what = key === 'zeroMs' ? 'zero' : 'the stop line';
    const floodedMs = flooded[key] ?? (flooded.stoppedEarly ? 0 : null);
    return [
      ...late(`After ${fault}, ${what}`, quiet[key], limitMs),
      ...late(`After ${fault} in a flood, ${what}`, floodedMs, Math.max(limitMs, limits.floodedMs ?? 0)),
    ];
  });
}

/** What the run shows to be wrong with the config or its program. */
export function problemsOf({ cpu, stops = [], soak }: BenchReport): string[] {
  return [
    cpu?.missedTicks && `The loop missed ${cpu.missedTicks} ticks at ${cpu.loopHz} Hz.`,
    cpu?.fault && `The drive ended in the fault "${cpu.fault}".`,
    cpu?.collections && `Garbage was collected ${cpu.collections} times while driving.`,
    ...stops.flatMap(lateStops),
    soak?.resets && `The board reset ${soak.resets} times in the soak.`,
    soak?.collectionsWhileArmed && `The soak saw ${soak.collectionsWhileArmed} garbage collections while armed.`,
    soak && soak.variablesLost > 0 && `The soak lost ${soak.variablesLost} variables.`,
  ].filter((problem) => typeof problem === 'string');
}
