/** A reviewer approves the edition on the screen, so it never changes under their eyes. */
export const NO_REFETCH = { gcTime: 0, refetchOnWindowFocus: false, refetchOnReconnect: false };
