// The home page: the inbox of what needs a person, and its charts.

export { listInbox } from "./list-inbox";
export { monthlyFiguresJob } from "./monthly-figures-job";
export { homeRouter } from "./router";
