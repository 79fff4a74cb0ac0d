import type { Emulator } from '../hpi/emulator';
import { InputError, TargetError } from '../hpi/errors';
import { overlaps, type ByteRange } from '../hpi/memory';
import { formatDuration } from '../hpi/numbers';
import type { Image } from '../image/image';
import { planBoot, type BootPlan } from './boot-plan';
import type { HostMemory } from './host-memory';
import type { HostPort } from './host-port';
import { writeAndVerify } from './loader';
import { checkPlacement, rangeOf } from './placement';
import { bytesOf } from './words';

const ROM_TIMEOUT_NS = 1e9;

/** Loads programs and starts them by the device's own handshake. */
export class Booter {
  /** In the order of loading. They outlive a reset, as memory does. */
  private images: Image[] = [];
  /** The host has put something of its own at the boot address since the last load. */
  private bootAddressClaimed = false;
  private started = false;
  /** The images have run before a reset, so another load begins a new boot. */
  private spent = false;

  constructor(
    private readonly port: HostPort,
    private readonly memory: HostMemory,
    private readonly emulator: Emulator | undefined,
    private readonly warn: (text: string) => void,
  ) {}

  noteWrite(range: ByteRange): void {
    this.bootAddressClaimed ||= overlaps(range, { address: this.port.device.boot.address, size: 4 });
  }

  async reset(): Promise<void> {
    // Only the engine knows of a start by a bare DSPINT.
    this.spent ||= this.emulator ? this.emulator.cpu.activity !== 'waiting' : this.started;
    this.started = false;
    await this.port.reset();
  }

  /** Reset, then the host's half of a boot ROM's greeting, so that the DSP is ready for a load. */
  async resetAndGreet(): Promise<void> {
    await this.reset();
    await this.answerRom();
  }

  /** Throws, before any cycle, if this target could not load the image or could not start it. */
  check(image: Image, toStart: boolean): void {
    this.checkImage(image);
    if (toStart) this.plan([image]);
  }

  async load(image: Image): Promise<void> {
    this.checkImage(image).forEach(this.warn);
    await this.waitForRom();
    this.images = this.spent ? [] : this.images.filter(({ path }) => path !== image.path);
    this.spent = false;
    this.markCode();
    await writeAndVerify(this.memory, image.segments);
    this.images.push(image);
    this.bootAddressClaimed = false;
    this.markCode();
  }

  async start(): Promise<void> {
    const plan = this.bootAddressClaimed ? undefined : this.plan(this.images);
    await this.answerRom();
    if (plan?.kind === 'emulator') {
      this.warn(
        `The engine starts this program at its entry point, as JTAG would. A board would not. ${plan.problem}`,
      );
      this.emulator!.overrideBootAddress(plan.entry);
    } else if (plan?.words.length) {
      const data = bytesOf(plan.words, this.memory.endian);
      const { address } = this.port.device.boot;
      await writeAndVerify(this.memory, [{ name: 'the boot words', address, data, isCode: false }]);
      this.bootAddressClaimed = false;
    }
    await this.port.setDspint();
    this.started = true;
  }

  private checkImage(image: Image): string[] {
    if (image.endian && image.endian !== this.memory.endian) {
      throw new InputError(
        `${image.path} is ${image.endian}-endian, and the DSP is ${this.memory.endian}-endian. Set \`endian\` to ${image.endian}.`,
      );
    }
    return checkPlacement(image, this.memory.map);
  }

  private plan(images: readonly Image[]): BootPlan {
    const plan = planBoot(this.port.device, this.memory.endian, images);
    if (plan.kind === 'emulator' && !this.emulator) {
      throw new TargetError(`A board cannot start this program from its boot address. ${plan.problem}`);
    }
    return plan;
  }

  private markCode(): void {
    const segments = this.images.flatMap((image) => image.segments);
    this.emulator?.markCode(segments.filter((segment) => segment.isCode).map(rangeOf));
  }

  private get romAwaitsAnswer(): boolean {
    return this.port.device.boot.kind === 'entry-word' && !this.port.mode.hintCleared;
  }

  private async waitForRom(): Promise<void> {
    if (!this.romAwaitsAnswer || (await this.port.bus.waitForHint(ROM_TIMEOUT_NS))) return;
    throw new TargetError(
      `The ${this.port.device.name}'s boot ROM did not set HINT within ${formatDuration(ROM_TIMEOUT_NS)}. Check that the DSP has just been reset in HPI boot mode, and that HINT is wired.`,
    );
  }

  private async answerRom(): Promise<void> {
    await this.waitForRom();
    if (this.romAwaitsAnswer) await this.port.clearHint();
  }
}
