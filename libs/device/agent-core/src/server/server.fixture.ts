import { generateKeyPairSync, hash } from 'node:crypto';
import { ENROL_PATH, enrolBody, reportBody } from '@pawl/protocol';
import { signFirmware } from '@pawl/suit';

export const OWNER = generateKeyPairSync('ed25519');
export const ENROLLED_KEY = 'id:enrolled-secret';
export const ENROLLING = { deviceKey: undefined, enrolmentToken: 'factory-token' };
export const JSON_BYTES = 200;
export const TRUST = { keys: [OWNER.publicKey], vendor: 'example.com' };

/** What a verity bundle ends with, as far as the agent looks. Its root hash covers the JSON, which is all that is read. */
function veritySignature(json, kind) {
  const text = `format=verity\nverity-hash=${hash('sha256', json)}\n${kind === 'adaptive' ? 'adaptive=block-hash-index\n' : ''}`;
  const length = Buffer.alloc(8);
  length.writeUInt32BE(text.length, 4);
  return Buffer.concat([Buffer.from(text), length]);
}

/** A server in memory. A bundle is JSON that says how its firmware behaves, padded to a size. */
export class FakeServer {
  offers = new Map();
  paused = new Set();
  requests = [];
  reports = [];
  reportStatus = 204;
  /** Replaces parts of the answer to a report. */
  reportAnswer = {};
  /** Links carry it, and stop working when it rises. */
  linkGeneration = 0;
  /** Called with each request. What it returns replaces parts of the answer. */
  meddle = () => undefined;
  /** If it is set, each offer gets a manifest. */
  signingKey = undefined;
  /** The first claim of the device's id, all that were sent, and what replaces parts of the answer to one. */
  claimed = undefined;
  claims = [];
  enrolAnswer = undefined;
  private sequence = 0;

  offer(slot, version, { fields, verity, ...traits } = {}) {
    const json = JSON.stringify({ slot, version, ...traits });
    const signature = verity ? veritySignature(json.padEnd(JSON_BYTES), verity) : Buffer.alloc(0);
    const bytes = Buffer.concat([Buffer.from(json.padEnd(3000)), signature]);
    const digests = { size: bytes.length, md5: hash('md5', bytes), sha256: hash('sha256', bytes) };
    this.offers.set(slot, {
      bytes,
      veritySha256: verity && hash('sha256', signature),
      target: { name: slot, version, version_seq: ++this.sequence, epoch: 0, ...digests, ...fields },
    });
    return this.signingKey ? this.sign(slot) : this;
  }

  /** Signs what is on offer now, but for `claims`. */
  sign(slot, claims = {}, key = this.signingKey) {
    const offer = this.offers.get(slot);
    const { version, size, sha256, epoch, version_seq: sequence } = offer.target;
    const truth = { vendor: TRUST.vendor, hardware: 'board', slot, version, size, sha256, epoch, sequence };
    offer.manifest = signFirmware({ ...truth, veritySha256: offer.veritySha256, ...claims }, key);
    offer.target.manifest_url = `http://manifests/${slot}`;
    return this;
  }

  get polls() {
    return this.requests.filter(({ kind }) => kind === 'poll');
  }

  get downloads() {
    return this.requests.filter(({ kind }) => kind !== 'poll' && kind !== 'manifest');
  }

  async get(address, headers) {
    const url = new URL(address);
    const kind = { server: 'poll', manifests: 'manifest' }[url.host] ?? url.pathname.slice(1);
    const [start = 0, last] = headers.range?.match(/\d+/g).map(Number) ?? [];
    const request = { kind, url, headers, start, last };
    this.requests.push(request);
    const changes = this.meddle(request);
    const { status, body = '', cutAfter = Infinity, ...rest } = { ...this.respond(request), ...changes };
    return { status, headers: rest.headers ?? {}, body: chunks(Buffer.from(body), cutAfter), close: () => undefined };
  }

  async post(address, _headers, body) {
    if (new URL(address).pathname === ENROL_PATH) return this.enrol(enrolBody.parse(JSON.parse(body)));
    const status = this.reportStatus;
    const { instance, reports } = reportBody.parse(JSON.parse(body));
    if (status === 204) this.reports.push(...reports.map((report) => ({ instance, ...report })));
    const { headers = {}, text = status === 204 ? '' : '{"code":"refused","detail":"Not now."}' } = this.reportAnswer;
    return { status, headers, body: chunks(Buffer.from(text), Infinity), close: () => undefined };
  }

  private enrol({ claim }) {
    this.claims.push(claim);
    if (!this.enrolAnswer) this.claimed ??= claim;
    const usual =
      claim === this.claimed
        ? { status: 200, text: JSON.stringify({ key: ENROLLED_KEY }) }
        : { status: 409, text: '{"code":"device-claimed","detail":"It is claimed."}' };
    const { status, headers = {}, text } = { ...usual, ...this.enrolAnswer };
    return { status, headers, body: chunks(Buffer.from(text), Infinity), close: () => undefined };
  }

  private respond(request) {
    if (request.kind === 'poll') return this.answer();
    if (request.kind !== 'manifest') return this.image(request);
    const body = this.offers.get(request.url.pathname.slice(1))?.manifest;
    return body ? { status: 200, body } : { status: 404 };
  }

  private answer() {
    const slots = [...this.offers]
      .filter(([slot]) => !this.paused.has(slot))
      .map(([slot, { target }]) => ({ url: `http://images/${slot}?${this.linkGeneration}`, ...target }));
    if (slots.length > 0) return { status: 200, body: JSON.stringify({ slots }) };
    return this.offers.size > 0 ? { status: 204 } : { status: 404, body: '{"code":"no-target","detail":""}' };
  }

  private image({ kind, url, start, last }) {
    if (url.search !== `?${this.linkGeneration}`) return { status: 403 };
    const { bytes } = this.offers.get(kind) ?? { bytes: Buffer.alloc(0) };
    const headers = { 'content-range': `bytes ${start}-${last ?? bytes.length - 1}/${bytes.length}` };
    if (start === 0 && last === undefined) return { status: 200, body: bytes };
    return { status: 206, headers, body: bytes.subarray(start, last === undefined ? undefined : last + 1) };
  }
}

async function* chunks(bytes, cutAfter) {
  for (let start = 0; start < bytes.length; start += 1000) {
    if (start >= cutAfter) throw Object.assign(new Error('connection reset'), { code: 'ECONNRESET' });
    yield bytes.subarray(start, start + 1000);
  }
}
