import { SELDOM, useApi } from '../api/queries.ts';
import { ALL } from '../api/resources.ts';

// These fill lists of choices, which are simply empty until the answer comes.

export function useHardwareNames(): string[] {
  return useApi('/v2/hardware/list', ALL, SELDOM).data?.map(({ hardware }) => hardware) ?? [];
}

export function useBranchNames(): string[] {
  return useApi('/v2/branch/list', ALL, SELDOM).data?.map(({ branch }) => branch) ?? [];
}
