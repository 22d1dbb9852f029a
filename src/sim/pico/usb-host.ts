import { createSetupPacket, DataDirection, type RP2040, SetupRecipient, SetupType, USBCDC } from 'rp2040js';
import type { ChipAlarm } from './chip-clock.js';

const PACKET_BYTES = 64;
/** A full-speed bus carries 19 bulk packets in a millisecond. */
const PACKET_NS = 52_000;
const BUFFER_CONTROL = { firstData: 0x88, last: 0xfc, outBit: 4, available: 1 << 10 };
const SET_CONTROL_LINE_STATE = 0x22;
const DTR_AND_RTS = 3;

/** The computer's end of the cable. It outlives the chip's resets. */
export interface UsbCable {
  connected: boolean;
  reading: boolean;
  /** Written by the computer and not yet taken by the chip. */
  unsent: Uint8Array[];
  onData(bytes: Uint8Array): void;
}

/** Enumerates one boot of the chip with rp2040js's CDC host, and adds bus time and back-pressure both ways. */
export class UsbHost {
  private stage: 'off' | 'waiting' | 'enumerating' | 'ready' = 'off';
  private portOpen = true;
  /** The endpoint on which the chip is ready for a packet. */
  private outEndpoint?: number;
  /** Takes the packet that the chip has offered. */
  private takePacket?: () => void;
  private readonly inAlarm: ChipAlarm;
  private inScheduled = false;

  constructor(
    private readonly mcu: RP2040,
    private readonly cable: UsbCable,
  ) {
    const usb = mcu.usbCtrl;
    const cdc = new USBCDC(usb);
    const opened = mcu.clock.createAlarm(() => {
      this.stage = 'ready';
      this.update();
    });
    cdc.onDeviceConnected = () => opened.schedule(1e6);
    cdc.onSerialData = (bytes) => {
      if (cable.connected && bytes.length) cable.onData(bytes);
    };
    usb.onUSBEnabled = () => {
      this.stage = 'waiting';
      this.update();
    };
    usb.onEndpointRead = (endpoint) => {
      if (endpoint === 0) return;
      this.outEndpoint = endpoint;
      this.update();
    };
    this.inAlarm = mcu.clock.createAlarm(() => {
      const take = this.takePacket;
      this.inScheduled = false;
      this.takePacket = undefined;
      take?.();
    });
    const updated = usb.DPRAMUpdated.bind(usb);
    usb.DPRAMUpdated = (offset, value) => {
      const { firstData, last, outBit, available } = BUFFER_CONTROL;
      if (offset < firstData || offset > last || offset & outBit || !(value & available)) return updated(offset, value);
      this.takePacket = () => updated(offset, value);
      this.update();
    };
  }

  /** Acts on the present state of the cable. */
  update(): void {
    const { cable } = this;
    if (this.stage === 'waiting' && cable.connected) {
      this.stage = 'enumerating';
      this.mcu.usbCtrl.resetDevice();
    }
    if (this.takePacket && !this.inScheduled && (cable.reading || !cable.connected)) {
      this.inScheduled = true;
      this.inAlarm.schedule(PACKET_NS);
    }
    if (this.stage !== 'ready') return;
    if (this.portOpen !== cable.connected) this.setPortOpen(cable.connected);
    if (this.outEndpoint !== undefined && cable.unsent.length) {
      this.mcu.usbCtrl.endpointReadDone(this.outEndpoint, this.nextPacket(), PACKET_NS / 1000);
      this.outEndpoint = undefined;
    }
  }

  private nextPacket(): Uint8Array {
    const { unsent } = this.cable;
    const [first] = unsent;
    if (first.length > PACKET_BYTES) unsent[0] = first.subarray(PACKET_BYTES);
    else unsent.shift();
    return first.subarray(0, PACKET_BYTES);
  }

  private setPortOpen(open: boolean): void {
    this.portOpen = open;
    this.mcu.usbCtrl.sendSetupPacket(
      createSetupPacket({
        dataDirection: DataDirection.HostToDevice,
        type: SetupType.Class,
        recipient: SetupRecipient.Interface,
        bRequest: SET_CONTROL_LINE_STATE,
        wValue: open ? DTR_AND_RTS : 0,
        wIndex: 0,
        wLength: 0,
      }),
    );
  }
}
