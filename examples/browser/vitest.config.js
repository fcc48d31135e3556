import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { playwright } from '@vitest/browser-playwright';
import liveseam from 'liveseam/vite';
import { defineConfig } from 'vitest/config';

const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
// With neither, Playwright uses the browser from `npx playwright install chromium`.
const executablePath = process.env.CHROMIUM ?? onPath.find((file) => existsSync(file));

export default defineConfig({
  plugins: [liveseam()],
  test: {
    browser: {
      enabled: true,
      headless: true,
      provider: playwright({ launchOptions: { executablePath } }),
      instances: [{ browser: 'chromium' }],
    },
  },
});
