import { Module } from '@nestjs/common';
import { EventLog } from '@pawl/event-log';
import type { StorageService } from '@pawl/service-kit';
import { BlockService } from './devices/block.service.ts';
import { DeviceController } from './devices/device.controller.ts';
import { FleetKeyService } from './devices/fleet-key.service.ts';
import { ClaimRepository } from './enrolment/claim.repository.ts';
import { ClaimService } from './enrolment/claim.service.ts';
import { DeviceLifeService } from './enrolment/device-life.service.ts';
import { EnrolmentController } from './enrolment/enrolment.controller.ts';
import { EnrolmentDatabase, openEnrolmentDatabase } from './enrolment/enrolment.schema.ts';
import { EnrolmentService } from './enrolment/enrolment.service.ts';
import { AccessController } from './people/access.controller.ts';
import { CredentialService } from './people/credential.service.ts';
import { GrantService } from './people/grant.service.ts';
import { AuthController } from './sign-in/auth.controller.ts';
import { LoginOptions, LoginService } from './sign-in/login.service.ts';
import { OidcService } from './sign-in/oidc.service.ts';

@Module({
  controllers: [AuthController, AccessController, DeviceController, EnrolmentController],
  providers: [
    LoginService,
    OidcService,
    GrantService,
    CredentialService,
    FleetKeyService,
    BlockService,
    { provide: EnrolmentDatabase, inject: [EventLog], useFactory: openEnrolmentDatabase },
    ClaimRepository,
    ClaimService,
    EnrolmentService,
    DeviceLifeService,
  ],
})
class AccessModule {}

export type { LoginOptions };

export function access(options: LoginOptions): StorageService {
  return {
    module: { module: AccessModule, providers: [{ provide: LoginOptions, useValue: options }] },
    migrate: openEnrolmentDatabase,
  };
}
