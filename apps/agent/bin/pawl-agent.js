#!/usr/bin/env node
// For `npx pawl-agent` in the checkout. A device gets dist/pawl-agent.cjs itself.
import '../../../dist/pawl-agent.cjs';
