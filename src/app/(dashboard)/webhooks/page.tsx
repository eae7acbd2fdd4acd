import { PageTitle } from "@/components/page-title";
import { WebhookList } from "./webhook-list";

export default function Page() {
  return (
    <>
      <PageTitle>Webhooks</PageTitle>
      <WebhookList />
    </>
  );
}
