/** The filters that a caller gave, for kysely's `eb.and`. */
export function given<Filters extends object>(
  filters: Filters,
): { [Key in keyof Filters]?: NonNullable<Filters[Key]> } {
  return Object.fromEntries(Object.entries(filters).filter(([, value]) => value !== undefined)) as object;
}
