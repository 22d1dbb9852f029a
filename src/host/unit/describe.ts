import { describeValue } from './changes.js';
import type { ScanReport } from './scan.js';
import type { SetupReport, UnitPlan } from './setup.js';

function columns(rows: string[][]): string[] {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}

export function describeScan({ port, via, units, warnings }: ScanReport): string {
  const rows = units.map(({ address, baud, firmware, config, status, product }) => {
    const options = Object.entries(config).flatMap(([name, value]) => (value === true ? [name] : []));
    return [
      describeValue(address),
      describeValue(baud),
      firmware,
      [config.mode, ...options].join(', '),
      status.join(', ') || 'ok',
      product,
    ];
  });
  return [
    via === 'usb'
      ? `${port} is the unit's own USB port.`
      : `${units.length} unit${units.length > 1 ? 's' : ''} on ${port}.`,
    ...columns([['Address', 'Baud', 'Firmware', 'Mode', 'Status', 'Product'], ...rows]),
    ...warnings.map((warning) => `Warning: ${warning}`),
  ].join('\n');
}

export function describePlans(plans: UnitPlan[]): string {
  return plans
    .flatMap(({ unit, product, changes, warnings }) => [
      `Unit ${unit}: ${product}${changes.length ? '' : ', no difference'}`,
      ...columns(
        changes.map(({ setting, field, from, to }) => [
          `  ${setting}.${field}`,
          describeValue(from),
          '->',
          describeValue(to),
        ]),
      ),
      ...warnings.map((warning) => `  Warning: ${warning}`),
    ])
    .join('\n');
}

export function describeOutcome({ outcome, otherUnits }: SetupReport): string {
  const result = {
    unchanged: 'The settings in force already match. Nothing was written; --save would save them.',
    declined: 'Nothing was written.',
    saved: 'Saved, and read back after the restart.',
  }[outcome];
  return otherUnits.length
    ? `${result}\nNot looked at: unit ${otherUnits.join(', ')}. Connect each in turn and give --unit.`
    : result;
}
