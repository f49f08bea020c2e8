import { writeFileSync } from 'node:fs';
import { asyncApiDocument } from '@pawl/jetstream';

writeFileSync('docs/asyncapi.json', `${JSON.stringify(asyncApiDocument(), null, 2)}\n`);
