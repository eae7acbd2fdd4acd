import { PageTitle } from "@/components/page-title";
import { SetPasswordForm } from "./set-password-form";

export default function SetPasswordPage() {
  return (
    <>
      <PageTitle>Choose a password</PageTitle>
      <h1 className="font-semibold text-lg">Choose a password</h1>
      <SetPasswordForm />
    </>
  );
}
