// Text from a user's files stays text in a hover: it can make no link, image, icon or heading.

export function plainMarkdown(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/[!-/:-@[-`{-~]/g, '\\$&');
}

export function codeBlock(text: string, language: 'hpi' | 'c'): string {
  return `\`\`\`${language}\n${text.replace(/\s+/g, ' ').replace(/^ ?`+/, '')}\n\`\`\``;
}

export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}
