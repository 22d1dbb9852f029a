import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';

/** Node cannot make a pseudo-terminal. This prints the name of one and joins it to a loopback TCP port. */
const RELAY = `
import os, select, socket, sys, tty
near, far = os.openpty()
tty.setraw(far)
link = socket.create_connection(("127.0.0.1", int(sys.argv[1])))
link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
print(os.ttyname(far), flush=True)
while True:
    for ready in select.select([near, link], [], [])[0]:
        if ready == near:
            link.sendall(os.read(near, 4096))
        elif not os.write(near, link.recv(4096)):
            sys.exit()
`;

export const canMakePseudoTerminal = spawnSync('python3', ['-c', 'import tty']).status === 0;

export async function pseudoTerminalTo(address: string) {
  const relay = spawn('python3', ['-c', RELAY, new URL(address).port], { stdio: ['ignore', 'pipe', 'inherit'] });
  const [name] = await once(relay.stdout, 'data');
  return { path: String(name).trim(), close: () => relay.kill() };
}
