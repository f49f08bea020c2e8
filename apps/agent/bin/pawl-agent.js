#!/usr/bin/env node
// For the checkout and the package. A device gets dist/pawl-agent.cjs itself.
import '../../../dist/pawl-agent.cjs';
