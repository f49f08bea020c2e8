import { join } from 'node:path';
import { HELM, REPOSITORY } from '@pawl/test-servers';
import { run } from './commands.fixture.ts';

export const CHART = join(REPOSITORY, 'infra/helm/pawl');
const EXAMPLE = join(REPOSITORY, 'infra/helm/example-values.yaml');

/** Runs Helm on the chart, with `values` over the example's. */
export function helm(words, values = {}) {
  return run([HELM, ...words, CHART, '--values', EXAMPLE, '--values', '-'], {}, { input: JSON.stringify(values) });
}

/** The resources in this YAML. Any that Kubernetes would not know, field for field, is an error. */
export async function validate(yaml) {
  return JSON.parse(await run([process.execPath, join(CHART, '../checks/validate.js')], {}, { input: yaml }));
}

export async function render(values = {}, release = 'pawl') {
  const resources = await validate(await helm(['template', release], values));
  const all = (kind) => resources.filter((resource) => resource.kind === kind);
  const one = (kind, component) => all(kind).find((resource) => componentOf(resource) === component);
  return { resources, all, one };
}

export const componentOf = ({ metadata }) => metadata.labels['app.kubernetes.io/component'];

export const containerOf = (workload) => workload.spec.template.spec.containers[0];

export const selects = (labels, workload) =>
  Object.entries(labels).every(([key, value]) => workload.spec.template.metadata.labels[key] === value);
