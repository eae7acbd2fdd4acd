import type { Metadata } from "next";
import { SetPasswordForm } from "./set-password-form";

export const metadata: Metadata = { title: "Choose a password" };

export default function SetPasswordPage() {
  return (
    <>
      <h1 className="font-semibold text-lg">Choose a password</h1>
      <SetPasswordForm />
    </>
  );
}
