// Decides which of GitHub's events matter, and the channel for each.

import { z } from 'zod';

export interface Notice {
  title: string;
  url: string;
}

// Only the members that are used. GitHub sends many more, and they are left out.
const IssueEvent = z.object({
  action: z.string(),
  issue: z.object({ title: z.string(), html_url: z.string() }),
});

const RunEvent = z.object({
  workflow_run: z.object({
    head_branch: z.string().nullable(),
    conclusion: z.string().nullable(),
    html_url: z.string(),
  }),
});

/** Gives null for an event that nobody needs to hear of, and throws a ZodError for one of the wrong shape. */
export function route(event: string | undefined, payload: unknown): { channel: string; message: Notice } | null {
  switch (event) {
    case 'issues': {
      const { action, issue } = IssueEvent.parse(payload);
      if (action !== 'opened') return null;
      return { channel: 'github.issues', message: { title: `New issue: ${issue.title}`, url: issue.html_url } };
    }
    case 'workflow_run': {
      const run = RunEvent.parse(payload).workflow_run;
      if (run.conclusion !== 'failure' || run.head_branch !== process.env.BRANCH) return null;
      return { channel: 'github.builds', message: { title: `Build failed on ${run.head_branch}`, url: run.html_url } };
    }
    default:
      return null;
  }
}
