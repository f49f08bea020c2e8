import { describeWith } from '@pawl/test-servers';
import { accessibilitySuite } from './console/accessibility.suite.ts';
import { useConsole } from './console/console.fixture.ts';
import { labelsSuite } from './console/labels.suite.ts';
import { outagesSuite } from './console/outages.suite.ts';
import { peopleSuite } from './console/people.suite.ts';
import { safetySuite } from './console/safety.suite.ts';
import { servingSuite } from './console/serving.suite.ts';
import { shippingSuite } from './console/shipping.suite.ts';
import { signInSuite } from './console/sign-in.suite.ts';
import { signingSuite } from './console/signing.suite.ts';
import { subPathSuite } from './console/sub-path.suite.ts';
import { workSuite } from './console/work.suite.ts';

// Specs can share nothing, so these suites make up one: it starts a single Pawl and a single browser.
describeWith(['postgres', 'nats', 'chromium'], 'the console', () => {
  const pawl = useConsole();

  describe('is served', () => servingSuite(pawl));
  describe('signs in', () => signInSuite(pawl));
  describe('under a path', () => subPathSuite(pawl));
  describe('at work', () => workSuite(pawl));
  describe('signs firmware', () => signingSuite(pawl));
  describe('manages people', () => peopleSuite(pawl));
  describe('ships', () => shippingSuite(pawl));
  describe('knows the fleet', () => labelsSuite(pawl));
  describe('in an outage', () => outagesSuite(pawl));
  describe('for safety', () => safetySuite(pawl));
  describe('for everyone', () => accessibilitySuite(pawl));
});
