import type { PacketOutput, RobotConfig } from '../config/types.js';

/**
 * The firmware's packet exchange as a first attempt would have it: a bitwise CRC and a promise for each command. It has
 * no guards, no timeouts and no fixed rate: each cycle starts when the last one ends.
 */
export function baselineScript(config: RobotConfig, { device, tx, rx, baud, addresses }: PacketOutput): string {
  const { wheelDiameterM = 0.1, trackWidthM = 0.3, countsPerRev = 2000 } = config.drive ?? {};
  return `
    var addresses = ${JSON.stringify(addresses)};
    var received = "", expected = 0, onReply, line = "", turn = 0, lastS = getTime();
    var targets = [0, 0], speeds = [0, 0], counts = [0, 0], pose = { x: 0, y: 0, heading: 0 }, status;

    function crc16(bytes) {
      var crc = 0;
      for (var i = 0; i < bytes.length; i++) {
        crc ^= bytes[i] << 8;
        for (var bit = 0; bit < 8; bit++) crc = (crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1) & 0xffff;
      }
      return crc;
    }
    function exchange(bytes, replyLength) {
      return new Promise(function (resolve) {
        received = "";
        expected = replyLength;
        onReply = resolve;
        ${device}.write(bytes);
      });
    }
    function write(bytes) {
      var crc = crc16(bytes);
      return exchange(bytes.concat([crc >> 8, crc & 255]), 1);
    }
    function read(address, command, length) {
      return exchange([address, command], length + 2).then(function (text) {
        var bytes = E.toUint8Array(text), view = new DataView(bytes.buffer);
        if (crc16([address, command].concat([].slice.call(bytes, 0, length))) != view.getUint16(length)) throw "CRC";
        return view;
      });
    }
    function int32(value) {
      return [(value >> 24) & 255, (value >> 16) & 255, (value >> 8) & 255, value & 255];
    }
    function cycle() {
      E.kickWatchdog();
      var step = ${config.motors[0].speedRampCps2} * (getTime() - lastS);
      lastS = getTime();
      for (var i = 0; i < 2; i++) speeds[i] += E.clip(targets[i] - speeds[i], -step, step);
      var chain = Promise.resolve(), address = addresses[turn++ % addresses.length];
      addresses.forEach(function (each) {
        chain = chain.then(function () {
          return write([each, 37].concat(int32(speeds[0]), int32(speeds[1])));
        });
      });
      chain.then(function () {
        return read(address, 78, 8);
      }).then(function (view) {
        if (address == addresses[0]) {
          var metresPerCount = ${(Math.PI * wheelDiameterM) / countsPerRev};
          var left = (view.getInt32(0) - counts[0]) * metresPerCount;
          var right = (view.getInt32(4) - counts[1]) * metresPerCount;
          counts = [view.getInt32(0), view.getInt32(4)];
          pose.x += ((left + right) / 2) * Math.cos(pose.heading);
          pose.y += ((left + right) / 2) * Math.sin(pose.heading);
          pose.heading += (right - left) / ${trackWidthM};
        }
        return read(address, 24, 2);
      }).then(function (view) {
        status = view.getUint16(0);
        cycle();
      });
    }

    E.setConsole(null, { force: true });
    ${device}.setup(${baud}, { tx: ${tx}, rx: ${rx} });
    ${device}.on("data", function (data) {
      received += data;
      if (received.length >= expected) onReply(received);
    });
    USB.on("data", function (data) {
      var lines = (line + data).split("\\n");
      line = lines.pop();
      lines.forEach(function (text) {
        var words = text.split(" ");
        targets = [parseFloat(words[1]), parseFloat(words[2])];
        USB.write("ok\\n");
      });
    });
    ${config.safety.stopLine ? `digitalWrite(${config.safety.stopLine}, 1);` : ''}
    E.enableWatchdog(8, false);
    setTimeout(cycle, 200);
  `;
}
