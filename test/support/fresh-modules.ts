import { vi } from 'vitest';

// Test files share a process, but each needs helpers of its own, which register its hooks.
vi.resetModules();
