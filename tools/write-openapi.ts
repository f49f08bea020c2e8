import { writeFileSync } from 'node:fs';
import { openApiDocument } from '@pawl/api';

writeFileSync('docs/openapi.json', `${JSON.stringify(openApiDocument(), null, 2)}\n`);
