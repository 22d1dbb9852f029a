// Installs the package as a user would, from a copy of the tree, so that the checkout's dist is left alone.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { PACKAGE_ROOT } from '../../src/package-root.js';

const LIMIT_MS = 900_000;
const INSTALL = ['install', '--prefer-offline', '--no-audit', '--no-fund'];

/** Under `npm test`, these would point npm back at the checkout and put its tools on the path. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|package_)/.test(name)),
  ),
  PATH: process.env.PATH?.split(':')
    .filter((folder) => !folder.includes('node_modules/.bin'))
    .join(':'),
};

const TYPED_USE = `
import { connect, RefusedError, type Telemetry } from 'roboclaw-bridge';
import { readMainBattery } from 'roboclaw-bridge/protocol';
import { simulate } from 'roboclaw-bridge/testing';
import { openUnit } from 'roboclaw-bridge/unit';

const bridge = await connect('/dev/ttyACM0');
bridge.on('telemetry', (sample: Telemetry) => sample.motors[0].command.toFixed(2));
await bridge.duty(0.1, 0.1).catch((error) => error instanceof RefusedError && error.remedy);
// @ts-expect-error
await bridge.duty('fast');
// @ts-expect-error
await (await openUnit('/dev/ttyACM1')).send(readMainBattery).then((reading) => reading.nothing);
// @ts-expect-error
(await simulate('robot.json')).run('long');
`;

const WRONG_PROGRAM = `
// @ts-expect-error
robot.duty('fast');
D6.write(analogRead(D26) > 0.5);
// @ts-expect-error
D99.set();
`;

const PLAIN_USE = `
import { connect } from 'roboclaw-bridge';
for (const name of ['protocol', 'testing', 'unit']) await import('roboclaw-bridge/' + name);
const bridge = await connect(process.argv[2], { timeoutMs: 20000, connectTimeoutMs: 60000 });
await bridge.arm();
console.log(bridge.state);
await bridge.close();
`;

function run(cwd: string, command: string, ...args: string[]) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, env, encoding: 'utf8', timeout: LIMIT_MS });
  assert.equal(status, 0, `${command} ${args.join(' ')}\n${error ?? ''}${stdout}${stderr}`);
  return stdout;
}

const bin = (project: string, name = 'roboclaw-bridge') => join(project, 'node_modules', '.bin', name);

/** Runs a command that serves until it is stopped, and hands `work` the JSON that it prints first. */
async function whileServing(project: string, args: string[], work: (printed: Record<string, string>) => unknown) {
  const server = spawn(bin(project), [...args, '--json'], { cwd: project, env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(server, 'exit');
  try {
    const { value } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
    await work(JSON.parse(value));
  } finally {
    server.kill();
    await exited;
  }
}

describe('The installed package', function () {
  this.timeout(LIMIT_MS);
  let scratch: string;
  let tree: string;

  before(() => {
    scratch = mkdtempSync(join(tmpdir(), 'package-'));
    tree = join(scratch, 'tree');
    const filter = (path: string) => !['.git', 'dist', 'node_modules', 'test'].includes(relative(PACKAGE_ROOT, path));
    cpSync(PACKAGE_ROOT, tree, { recursive: true, filter });
    const git = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
    for (const args of [['init'], ['add', '.'], ['commit', '--no-verify', '-m', 'Copy']])
      run(tree, 'git', ...git, ...args);
  });
  after(() => rmSync(scratch, { recursive: true }));

  function pack() {
    symlinkSync(join(PACKAGE_ROOT, 'node_modules'), join(tree, 'node_modules'));
    run(tree, 'npm', 'pack', '--pack-destination', scratch);
    return join(
      scratch,
      readdirSync(scratch).find((name) => name.endsWith('.tgz'))!,
    );
  }

  /** Gives the project's folder, for further tests. */
  function startsAProject(name: string, source: () => string) {
    const folder = () => join(scratch, name);
    before(() => {
      mkdirSync(folder());
      run(folder(), 'npm', ...INSTALL, '--prefix', '.', source());
      run(folder(), 'npx', '--no', 'roboclaw-bridge', 'init', '--program');
    });

    it('runs init, build and sim', () => {
      const project = folder();
      assert.ok(existsSync(join(project, JSON.parse(readFileSync(join(project, 'robot.json'), 'utf8')).$schema)));
      const { bytes } = JSON.parse(
        run(project, bin(project), 'build', 'robot.json', '--out', 'robot.bootcde', '--json'),
      );
      assert.ok(bytes > 1000 && statSync(join(project, 'robot.bootcde')).size === bytes);
      assert.match(run(project, bin(project), 'sim', 'robot.json'), /forwards[^]*backwards/);
    });

    it("has types for a program, and for a computer without Node's own", () => {
      const project = folder();
      const program = readFileSync(join(project, 'program.ts'), 'utf8');
      writeFileSync(join(project, 'program.ts'), program + WRONG_PROGRAM);
      run(project, bin(project, 'tsc'), '-p', '.');
      writeFileSync(join(project, 'program.ts'), program);
      writeFileSync(join(project, 'use.mts'), TYPED_USE);
      const options = '--noEmit --strict --module nodenext --target es2022 --lib es2023 --skipDefaultLibCheck';
      run(project, bin(project, 'tsc'), ...options.split(' '), 'use.mts');
    });

    it('brings no Bluetooth packages, and leaves a tree that npm finds sound', () => {
      assert.doesNotMatch(run(folder(), 'npm', 'ls', '--all'), /noble|bluetooth|node-ble|peerjs/);
    });
    return folder;
  }

  describe('from a git URL', () => {
    const folder = startsAProject('from-git', () => `git+${pathToFileURL(tree)}`);

    it('gives a project elsewhere the same URL to depend on', () => {
      const { install } = JSON.parse(run(folder(), bin(folder()), 'init', '../elsewhere', '--json'));
      assert.match(install, /^git\+file:.*tree/);
    });
  });

  describe('from its tarball', () => {
    const folder = startsAProject('from-tarball', pack);

    it('drives `sim --listen` with the client', () =>
      whileServing(folder(), ['sim', 'robot.json', '--listen', '0'], ({ host }) => {
        writeFileSync(join(folder(), 'use.mjs'), PLAIN_USE);
        assert.equal(run(folder(), process.execPath, 'use.mjs', host), 'armed\n');
      }));

    it("serves the dashboard's page and every file that it names", () =>
      whileServing(folder(), ['dashboard', 'robot.json', '--sim'], async ({ url }) => {
        const page = await (await fetch(url)).text();
        const files = [...page.matchAll(/(?:src|href)="([\w.-]+\.\w+)"/g)].map(([, name]) => name);
        assert.ok(files.includes('page.js'), page);
        for (const name of files) assert.equal((await fetch(new URL(name, url))).status, 200, name);
      }));

    it('flashes a blank simulated board', () =>
      whileServing(folder(), ['sim', 'robot.json', '--blank', '--listen', '0'], ({ host }) => {
        run(folder(), bin(folder()), 'flash', 'robot.json', '--port', host);
        const report = JSON.parse(run(folder(), bin(folder()), 'status', '--port', host, '--seconds', '0', '--json'));
        assert.deepEqual([report.status.state, report.firmware.program], ['disarmed', true]);
      }));
  });
});
