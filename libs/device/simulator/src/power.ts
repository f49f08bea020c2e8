import type { Luck } from './luck.ts';

/** About as many as an update has, from its download to its verdict. */
const STEPS_OF_AN_UPDATE = 180;

/** What every port throws while the power is off, so that the agent can't tidy up. */
export class PowerOff extends Error {}

export class Power {
  isOn = false;
  cuts = 0;
  private stepsToCut = Infinity;
  private image: string | undefined;

  constructor(
    private readonly luck: Luck,
    private readonly isUnsteady: boolean,
  ) {}

  /** One cut for each image. More could use up the bootloader's attempts, which would be held against the firmware. */
  noteDownload(image: string): void {
    if (!this.isUnsteady || image === this.image) return;
    this.image = image;
    this.stepsToCut = Math.floor(this.luck.draw(`power cut ${this.cuts}`) * STEPS_OF_AN_UPDATE);
  }

  /** A cut after acceptance would hit only devices that updated, and the guard would rightly blame the firmware. */
  noteVerdict(): void {
    if (Number.isFinite(this.stepsToCut) && this.stepsToCut > 0) this.stepsToCut = 0;
  }

  /** A moment at which the power may fail, such as just before or after a write. */
  step(): void {
    if (this.isOn && this.stepsToCut-- === 0) {
      this.isOn = false;
      this.cuts++;
    }
    this.require();
  }

  require(): void {
    if (!this.isOn) throw new PowerOff('The power is off.');
  }
}
