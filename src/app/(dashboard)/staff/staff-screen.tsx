"use client";

import { useQuery } from "@tanstack/react-query";
import { Check, Plus } from "lucide-react";
import { useApi } from "@/components/api";
import { Badge } from "@/components/badge";
import { DialogButton } from "@/components/dialog";
import { Timeline } from "@/components/history";
import { Card, PageHeader } from "@/components/layout";
import { Loaded, Restricted } from "@/components/states";
import { type Column, Table } from "@/components/table";
import { usePage } from "@/components/table-state";
import { NONE, Stacked, Time } from "@/components/values";
import { keysOf } from "@/domain/collections";
import { can, PERMISSIONS, type Permission, ROLE_NAMES, ROLES } from "@/domain/permissions";
import type { StaffRow } from "@/server/office/staff";
import { SecondFactorRule } from "./second-factor-rule";
import { InviteDialog, StaffActions } from "./staff-dialogs";

function columnsFor(staff: StaffRow[]): Column<StaffRow>[] {
  const admins = staff.filter(({ role, active }) => role === "admin" && active);
  return [
    {
      header: "Name",
      cell: ({ name, email, active, hasSecondFactor }) => (
        <Stacked detail={<span className="block min-w-28 wrap-anywhere">{email}</span>}>
          <span className="font-medium">{name}</span> {hasSecondFactor && <Badge tone="good">Two-step</Badge>}
          {!active && <Badge>Deactivated</Badge>}
        </Stacked>
      ),
    },
    { header: "Role", cell: ({ role }) => ROLE_NAMES[role] },
    { header: "Last sign-in", minor: true, cell: ({ lastSignInAt }) => <Time value={lastSignInAt} /> },
    {
      header: "Actions",
      right: true,
      cell: (person) => (
        <StaffActions person={person} isLastAdmin={admins.length === 1 && admins[0] === person} />
      ),
    },
  ];
}

const PERMISSION_COLUMNS: Column<Permission>[] = [
  {
    header: "Can",
    cell: (permission) => (
      <span className="block first-letter:uppercase">{PERMISSIONS[permission].action}</span>
    ),
  },
  ...ROLES.map((role) => ({
    header: ROLE_NAMES[role],
    cell: (permission: Permission) =>
      can(role, permission) ? <Check role="img" aria-label="Yes" className="size-4 text-good" /> : NONE,
  })),
];

function StaffAdmin() {
  const api = useApi();
  const page = usePage();
  const staff = useQuery(api.staff.list.queryOptions());
  const history = useQuery(api.history.ofStaff.queryOptions(page.query));
  return (
    <>
      <PageHeader
        title="Staff"
        actions={
          <>
            <SecondFactorRule />
            <DialogButton tone="primary" icon={Plus} dialog={(props) => <InviteDialog {...props} />}>
              Invite{" "}
            </DialogButton>
          </>
        }
      />
      <Card
        title="Accounts"
        description="A new role or a deactivation applies from the person's next request."
        flush
      >
        <Loaded query={staff}>
          {(rows) => <Table label="Staff" columns={columnsFor(rows)} rows={rows} keyOf={({ id }) => id} />}
        </Loaded>
      </Card>
      <div className="grid items-start gap-5 xl:grid-cols-2">
        <Card title="What each role can do" flush>
          <Table label="Permissions" columns={PERMISSION_COLUMNS} rows={keysOf(PERMISSIONS)} keyOf={String} />
        </Card>
        <Card title="History" flush>
          <Timeline query={history} state={page} />
        </Card>
      </div>
    </>
  );
}

export function StaffScreen() {
  return (
    <Restricted to="staff:manage">
      <StaffAdmin />
    </Restricted>
  );
}
