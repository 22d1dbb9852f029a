import type { Command } from 'commander';

async function check(path: string, { json }: { json?: boolean }): Promise<void> {
  const { loadConfig } = await import('../../config/load.js');
  const { ConfigError } = await import('../../config/problems.js');
  const { checkReport, formatReport } = await import('../../config/report.js');
  try {
    const report = checkReport(loadConfig(path));
    const { world } = report.config.sim;
    if (world) (await import('../../sim/world/load.js')).loadWorld(world, report.config);
    console.log(json ? JSON.stringify(report, null, 2) : formatReport(report, path));
    if (!json) for (const warning of report.warnings) console.error(`\nWarning: ${warning}`);
  } catch (error) {
    if (json && error instanceof ConfigError)
      console.log(JSON.stringify({ ok: false, problems: error.problems }, null, 2));
    throw error;
  }
}

export function register(program: Command): void {
  program
    .command('check')
    .description("validate a config; print its wiring, the RoboClaw's settings and the worst stop times")
    .argument('<config>', 'the robot.json')
    .option('--json', 'print the report, or the problems, as JSON')
    .action(check);
}
